"""The asymptotic term: qT resummation expanded to second order. It uses no V+jet amplitude."""

from derivation.asymptotic import expansion, inputs, programs, publish


def derive() -> dict[str, str]:
    """Return the closed forms and the programs."""
    inputs.check()
    operators, terms = inputs.operators(), expansion.coefficients()
    return publish.files(operators, terms) | programs.files(operators, terms)
