"""The stage of the terms at s2 = 0 and of the axial terms; docs/derivation.md describes it."""

from derivation.loop import top_pair, triangle, two_body


def derive() -> dict[str, str]:
    """Return the closed forms and the programs."""
    return two_body.derive() | triangle.derive() | top_pair.derive()
