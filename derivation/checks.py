"""How a failed check stops the derivation."""


class DerivationError(Exception):
    """An identity that must hold exactly does not, or a tool failed."""


def require(holds: bool, identity: str) -> None:
    """Stop unless the named identity holds."""
    if not holds:
        raise DerivationError(f"check failed: {identity}")
