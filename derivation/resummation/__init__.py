"""The cross section from qT = 0: its cumulant through NNLO, and its resummation to N3LL."""

from derivation.asymptotic import inputs as asymptotic
from derivation.resummation import cumulant, factors, inputs, programs, publish


def derive() -> dict[str, str]:
    """Return the closed forms and the programs."""
    inputs.check()
    factors.check()
    operators = asymptotic.operators() | {"C2": inputs.C2}
    terms = cumulant.coefficients()
    return publish.files(terms) | programs.files(operators, terms)
