"""Bring a result into a form that is short and does not cancel, and put it into a program."""

from collections.abc import Mapping, Sequence

from derivation.algebra import Polynomial, Rational
from derivation.graph import Graph, Value
from derivation.loop.variables import RING
from derivation.qcd import COLOURS, FLAVOURS


def replace_square(value: Rational, name: str, square: Rational) -> Rational:
    """Replace the square of a variable, so that at most a first power is left, in the numerator."""

    def replaced(polynomial: Polynomial) -> Rational:
        parts = RING.polynomial(polynomial).coefficients(name).items()
        return RING.sum(c * square ** (n // 2) * RING[name] ** (n % 2) for n, c in parts)

    # The denominator has only even or only odd powers.
    extra = RING[name].num ** (int(value.den.degrees()[RING.names.index(name)]) % 2)
    return replaced(value.num * extra) / replaced(value.den * extra)


def with_mass_factors(value: Rational, square: Rational) -> Rational:
    """Write each factor that equals m^2 as such: the difference would cancel at large qT."""
    for factor, power in value.factors()[1]:
        if factor in (square.num, -square.num):
            value *= (RING["m"] ** 2 / square) ** power
    return value


def symmetric_form(value: Rational) -> Rational:
    """Write a two-body function in u1 and u2, with at most one power of qT."""
    mt, u1, u2, qt = RING.variables("mT u1 u2 qT")
    m2 = mt**2 - u1 * u2
    value = replace_square(replace_square(value, "m", mt**2 - qt**2), "qT", u1 * u2)
    return with_mass_factors(value, m2)


def evaluate(
    graph: Graph, value: Rational, inputs: Mapping[str, Value], atoms: Sequence[str] = ()
) -> Value:
    """Evaluate a polynomial in some atoms term by term, in units of mT."""
    total = graph.number(0)
    for powers, coefficient in value.collect(atoms).items():
        if number := coefficient.substitute({"mT": 1, "Nc": COLOURS, "nf": FLAVOURS}):
            product = graph.product(
                inputs[atom] for atom, n in zip(atoms, powers, strict=True) for _ in range(n)
            )
            total += graph.rational(number, inputs) * product
    return total
