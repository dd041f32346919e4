"""The real emission: trees, their angular averages, exact checks, and the files made of them."""

from derivation.real import identities, kernels, programs, publish, trees


def derive() -> dict[str, str]:
    """Return the generated files."""
    born, real = trees.born(), trees.real()
    closed = {name: kernels.integrate(name, tree, born) for name, tree in real.items()}
    identities.check(closed, born)
    return publish.files(closed) | programs.files(closed, real)
