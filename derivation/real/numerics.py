"""Forms of the invariants, coefficients and atoms that do not cancel in floating point.

T = -t, U = -u, s2, m2 and the Gram determinant gram = s qT^2 = T U - m2 s2 are all positive.
Without the relation between them they could grow or shrink independently. So a polynomial in which
every T U has been replaced by m2 s2 + gram has no terms that cancel throughout a limit.
"""

from collections.abc import Mapping
from fractions import Fraction
from functools import cache
from math import factorial, prod

from derivation.algebra import Rational, Ring, terms_of
from derivation.graph import Graph, Value
from derivation.real.atoms import multipole_name
from derivation.real.variables import D_SUM, LAMBDA2

POSITIVE = Ring("T U s2 m2 gram")
_T, _U, _S2, _M2, _GRAM = POSITIVE.variables("T U s2 m2 gram")

# Below this w = (lambda/A)^2, the recurrence of the multipoles is run downwards from _START_ORDER.
# Each step gains a factor (1 + sqrt(1 - w))^2/w > 5.8, which is enough for 33 digits.
_DOWNWARD_BELOW = Fraction(1, 2)
_START_ORDER = 48


@cache
def _positive(polynomial: Rational) -> Rational:
    signed = polynomial.substitute({"t": -_T, "u": -_U}, POSITIVE)
    # T U leads in the ring's order, so division by the relation removes every T U.
    return POSITIVE.polynomial(signed.num % (_T * _U - _M2 * _S2 - _GRAM).num)


class Point:
    """Evaluates functions of t, u, s2 and m2 in a graph, from the five positive variables."""

    def __init__(self, graph: Graph, variables: Mapping[str, Value]) -> None:
        self.graph = graph
        self.variables = [variables[name] for name in POSITIVE.names]

    def __call__(self, function: Rational, atom: Value | None = None) -> Value:
        """Return a rational function, times an atom.

        The longest factor is the last, since the product of the others is often shared.
        """
        constant, factors = function.factors()
        values, longest = [] if atom is None else [atom], self.graph.number(1)
        for factor, power in factors:
            terms = terms_of(_positive(function.ring.polynomial(factor)).num)
            value = self.graph.polynomial(terms, self.variables) ** power
            if power > 0:
                value, longest = longest, value
            values.append(value)
        return self.graph.product(values) * longest * constant

    def logarithm(self, argument: Rational) -> Value:
        """The logarithm, with its full relative accuracy also where the argument is near 1."""
        graph = self.graph
        up, down = self(argument - 1), self(1 / argument - 1)
        size = graph.call("LOG1P", graph.call("MAX", up, down))
        return graph.call("IF_NEGATIVE", up, -size, size)

    def multipoles(self, highest: int) -> dict[str, Value]:
        """The atoms G and H up to an order.

        With w = (lambda/A)^2, both are powers of 2/A times q_l = Q_l(A/lambda) (A/lambda)^(l+1),
        where Q_l is Legendre's function of the second kind. The q_l are regular at w = 0, and obey
        (l + 1) w q_(l+1) = (2l + 1) q_l - l q_(l-1), with 1 in place of the last term for l = 0.
        """
        graph, total = self.graph, self(D_SUM)
        w = self(LAMBDA2) / total**2
        rest = self(1 - LAMBDA2 / D_SUM**2)  # 1 - w, without the subtraction

        # Upwards from q_0 = atanh(z)/z. The floor keeps the lanes that do not use it finite.
        large = graph.call("MAX", w, graph.number(_DOWNWARD_BELOW))
        z = graph.call("SQRT", large)
        upward = [graph.call("LOG", (1 + z) ** 2 / rest) / z / 2]
        for n in range(highest):
            lower = upward[n - 1] * n if n else graph.number(1)
            upward.append((upward[n] * (2 * n + 1) - lower) / large / (n + 1))

        # Downwards, for y_l proportional to q_l (2l - 1)!!/l!.
        y = {_START_ORDER: graph.number(1), _START_ORDER + 1: graph.number(1)}
        for n in range(_START_ORDER, -1, -1):
            y[n - 1] = y[n] - w * y[n + 1] * Fraction((n + 1) ** 2, (2 * n + 1) * (2 * n + 3))
        q = [
            graph.call(
                "IF_NEGATIVE",
                w - _DOWNWARD_BELOW,
                y[n] / y[-1] * Fraction(factorial(n), prod(range(1, 2 * n + 2, 2))),
                upward[n],
            )
            for n in range(highest + 1)
        ]

        atoms, step = {}, -2 / total
        for n in range(highest + 1):
            slope = (q[n - 1] - q[n]) * n if n else graph.number(1)
            atoms[multipole_name(1, n)] = -(step ** (n + 1)) * q[n]
            atoms[multipole_name(2, n)] = step ** (n + 2) * slope / rest
        return atoms
