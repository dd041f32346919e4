"""The finite part of the average over the direction of k1 in the rest frame of K.

Partial fractions leave at most two denominators in a term. With one, the numerator is expanded in
Legendre polynomials around its axis. With two, the integral is elementary.
"""

from fractions import Fraction
from functools import cache
from math import comb, factorial

from derivation.algebra import Rational, Ring
from derivation.checks import require
from derivation.real.atoms import LOGARITHMS, POLE, Sum, add, multipole_indices, multipole_name
from derivation.real.partial_fractions import AT_D, AT_W1, DENOMINATORS, Denominator, reduce
from derivation.real.variables import D_SUM, LAMBDA2, ONE, RING, m2, s


def _legendre(order: int) -> dict[int, Fraction]:
    """Return {power: coefficient} of a Legendre polynomial."""
    return {
        order - 2 * k: Fraction((-1) ** k * comb(order, k) * comb(2 * (order - k), order), 2**order)
        for k in range(order // 2 + 1)
    }


def _moment(power: int, order: int) -> Fraction:
    """The average of cos^power P_order(cos)."""
    terms = _legendre(order).items()
    return sum((c / (power + k + 1) for k, c in terms if (power + k) % 2 == 0), Fraction(0))


def _multipole(line: Denominator, power: int, order: int) -> Sum:
    """The average of line^power P_order(c), over the length of its vector to that order."""
    if not line.massless:
        return {multipole_name(-power, order): ONE}
    # P_l(2v - 1) is a polynomial in v. The finite part of v^k is 1/(k + 1), but for k = -1.
    scale = (2 * line.mean) ** power / line.mean**order
    terms = []
    for k in range(order + 1):
        weight = scale * (-1) ** (order + k) * comb(order, k) * comb(order + k, k)
        terms.append((weight, {POLE: ONE} if power + k == -1 else {"1": ONE / (power + k + 1)}))
    return add(terms)


def _one_denominator(a: Denominator, j: int, b: Denominator, k: int) -> Sum:
    """The average of a^j b^k for k >= 0, by the addition theorem."""
    terms = []
    for order in range(k + 1):
        component = RING.sum(
            comb(k, n) * _moment(n, order) * b.mean ** (k - n) * b.dot(b) ** ((n - order) // 2)
            for n in range(order, k + 1, 2)
        )
        harmonic = RING.sum(
            c * a.dot(b) ** n * (a.dot(a) * b.dot(b)) ** ((order - n) // 2)
            for n, c in _legendre(order).items()
        )
        terms.append(((2 * order + 1) * component * harmonic, _multipole(a, j, order)))
    return add(terms)


def _two_denominators(a: Denominator, j: int, b: Denominator, k: int) -> Sum:
    """The average of a^j b^k for negative powers, where b is massless.

    Let a be `start` where b vanishes, and let its extremes have the given `total` and `product`.
    Over the azimuth around b, 1/a averages to (start^2 + 2 slope v + ...)^(-1/2), whose integrals
    are elementary. Higher powers of a follow by shifting it.
    """
    if a.massless and j < -1:
        require(k == -1, "at most one beam has a double pole")
        return _two_denominators(b, k, a, j)
    require(k >= -2, "no pole is higher than double")
    ring = Ring("start total product log")
    start, total, product, log = ring.variables("start total product log")
    integral = log / start
    if k == -2:
        slope = 2 * product - total * start
        integral = (start - total + slope / start - slope * integral) / start**2
    # How fast each variable changes as a constant is added to a.
    rates = {
        "start": ring.number(1),
        "total": ring.number(2),
        "product": total,
        "log": 2 / start - total / product,
    }
    for _ in range(-j - 1):
        integral = -ring.sum(integral.derivative(name) * rate for name, rate in rates.items())
    integral /= factorial(-j - 1)

    values = {
        "start": a.mean - a.dot(b) / b.mean,
        "total": 2 * a.mean,
        "product": a.mean**2 - a.dot(a),
    }
    # log is ln(start^2/product) - ln(delta). A massless a has product = total^2 delta.
    if a.massless:
        logarithm = {_logarithm(values["total"] / values["start"]): -2 * ONE, POLE: 2 * ONE}
    else:
        logarithm = {_logarithm(values["start"] ** 2 / values["product"]): ONE, POLE: ONE}
    return add(
        (c.substitute(values, RING) * (2 * b.mean) ** k, logarithm if power else {"1": ONE})
        for power, c in integral.coefficients("log").items()
    )


def _logarithm(argument: Rational) -> str:
    return next(name for name, known in LOGARITHMS.items() if known == argument)


@cache
def master(a: int, j: int, b: int, k: int) -> Sum:
    """The average of DENOMINATORS[a]^j DENOMINATORS[b]^k. If one power is negative, it is j."""
    integral = _two_denominators if k < 0 else _one_denominator
    return integral(DENOMINATORS[a], j, DENOMINATORS[b], k)


def average(tree: Rational) -> Sum:
    """Return the average of a tree outside cones v < delta, without its powers of delta."""
    return add((c, master(*key)) for key, c in reduce(tree).items() if c)


@cache
def _elementary(power: int, order: int) -> Sum:
    """Express a multipole through G0 alone. The coefficients have poles in lambda^2."""
    terms = []
    for n, c in _legendre(order).items():
        for k in range(n + 1):
            weight = c * comb(n, k) * (-D_SUM / 2) ** (n - k) / (LAMBDA2 / 4) ** ((order + n) // 2)
            known = {-2: {"1": 1 / (m2 * s)}, -1: {"G0": ONE}}
            terms.append((weight, known.get(k - power) or master(AT_W1, 0, AT_D, k - power)))
    return add(terms)


def independent(terms: Sum) -> Sum:
    """Return the same function in linearly independent atoms, so that sums can be compared."""
    return add(
        (c, _elementary(*indices) if (indices := multipole_indices(atom)) else {atom: ONE})
        for atom, c in terms.items()
    )
