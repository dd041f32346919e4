"""The finite part of the average over the direction n of k1 in the rest frame of K.

Every denominator is linear in n. Partial fractions leave at most two in a term, and what remains
of the numerator is expanded in Legendre polynomials around the axis of a denominator.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from itertools import combinations
from math import comb, factorial, prod

from derivation.algebra import Rational, Ring
from derivation.checks import require
from derivation.real.variables import D_SUM, ONE, RING, ZERO, D, a1, a2, m2, s, s2, t, u, w1, w2

# {atom: coefficient}. The atom "1" holds the rational part, and POLE stands for -ln(delta).
Sum = dict[str, Rational]
POLE = "pole"

# The atoms that are logarithms, and their arguments.
LOGARITHMS = {
    "Ls": a1 * a2 / (s * s2),
    "Lq": a1 * a2 / (t * u - m2 * s2),
    "Lt": s * t**2 / (m2 * a2**2),
    "Lu": s * u**2 / (m2 * a1**2),
    "L1": (m2 * a1 + s2 * (m2 - t)) ** 2 / (m2 * s * a1**2),
    "L2": (m2 * a2 + s2 * (m2 - u)) ** 2 / (m2 * s * a2**2),
}
LAMBDA2 = D_SUM**2 - 4 * m2 * s
HIGHEST_MULTIPOLE = 4


def add(terms: Iterable[tuple[Rational, Mapping[str, Rational]]]) -> Sum:
    """Return a linear combination of sums."""
    parts = defaultdict(list)
    for weight, term in terms:
        for atom, coefficient in term.items():
            parts[atom].append(weight * coefficient)
    total = {atom: RING.sum(parts[atom]) for atom in sorted(parts)}
    return {atom: coefficient for atom, coefficient in total.items() if coefficient}


@dataclass(frozen=True)
class Denominator:
    """A linear function of w1 and w2, which is mean + vector.n on the sphere."""

    value: Rational
    slopes: tuple[int, int]
    massless: bool  # it is 2 mean v, where v = (1 - cos)/2 around a beam

    @property
    def mean(self) -> Rational:
        """Its average."""
        return self.value.substitute({"w1": a1 / 2, "w2": a2 / 2})

    def dot(self, other: "Denominator") -> Rational:
        """The scalar product of the two vectors."""
        (a, b), (c, d) = self.slopes, other.slopes
        return (a * c * a1**2 + b * d * a2**2 + (a * d + b * c) * (a1 * a2 - 2 * s * s2)) / 4

    def cross(self, other: "Denominator") -> int:
        """The determinant of the slopes, which is zero for parallel vectors."""
        return self.slopes[0] * other.slopes[1] - self.slopes[1] * other.slopes[0]


DENOMINATORS = (
    Denominator(w1, (1, 0), massless=True),
    Denominator(a1 - w1, (-1, 0), massless=True),
    Denominator(w2, (0, 1), massless=True),
    Denominator(a2 - w2, (0, -1), massless=True),
    Denominator(D, (1, 1), massless=False),
    Denominator(D_SUM - D, (-1, -1), massless=False),
)
_W1, _W2, _D = 0, 2, 4
_EXCHANGE = {"w1": a1 - w1, "w2": a2 - w2}

Powers = tuple[int, ...]
Reduced = dict[tuple[int, int, int, int], Rational]


def _relation(present: list[int]) -> dict[int, int]:
    """Return weights with which some of these denominators add up to a constant, if any do."""
    lines = DENOMINATORS
    for a, b in combinations(present, 2):
        if lines[a].cross(lines[b]) == 0:
            return {a: 1, b: 1}
    if len(present) < 3:
        return {}
    a, b, c = present
    return {a: lines[b].cross(lines[c]), b: lines[c].cross(lines[a]), c: lines[a].cross(lines[b])}


@cache
def _partial_fractions(powers: Powers) -> dict[Powers, Rational]:
    """Split one over a product of denominators into terms with at most two, not parallel."""
    weights = _relation([k for k, power in enumerate(powers) if power])
    if not weights:
        return {powers: ONE}
    constant = RING.sum(DENOMINATORS[k].value * weight for k, weight in weights.items())
    terms: dict[Powers, Rational] = defaultdict(lambda: ZERO)
    for k, weight in weights.items():
        lower = tuple(power - (j == k) for j, power in enumerate(powers))
        for key, coefficient in _partial_fractions(lower).items():
            terms[key] += coefficient * weight / constant
    return dict(terms)


def _expand(f: Rational, a: Denominator, b: Denominator) -> Iterator[tuple[int, int, Rational]]:
    """Yield (j, k, c) with f = sum of c a^j b^k."""
    origin = {"w1": 0, "w2": 0}
    x, y = w1 - a.value.substitute(origin), w2 - b.value.substitute(origin)
    solved = {
        "w1": (x * b.slopes[1] - y * a.slopes[1]) / a.cross(b),
        "w2": (y * a.slopes[0] - x * b.slopes[0]) / a.cross(b),
    }
    for j, part in f.substitute(solved).coefficients("w1").items():
        for k, coefficient in part.coefficients("w2").items():
            yield j, k, coefficient


def _by_pairs(tree: Rational) -> dict[tuple[int, int], Rational]:
    """Return {(a, b): f}, with the tree the sum of all f, whose only poles are in a and b.

    The exchange of k1 and k2 leaves the average as it is, and makes a one of w1, w2 and D.
    """
    powers, numerator = [], tree
    for line in DENOMINATORS:
        power = 0
        while numerator.den.gcd(line.value.num).total_degree() > 0:
            numerator, power = numerator * line.value, power + 1
        powers.append(power)

    numerators = (numerator, numerator.substitute(_EXCHANGE))
    parts = defaultdict(list)
    for key, weight in _partial_fractions(tuple(powers)).items():
        present = [k for k, power in enumerate(key) if power]
        spare = _W2 if present and present[0] < _W2 else _W1
        b, a = sorted([*present, spare, _W2][:2])
        flip = a % 2  # the exchange swaps DENOMINATORS[2 n] and DENOMINATORS[2 n + 1]
        fraction = prod((DENOMINATORS[k ^ flip].value ** -key[k] for k in present), start=weight)
        parts[a ^ flip, b ^ flip].append(numerators[flip] * fraction)
    return {pair: RING.sum(terms) for pair, terms in parts.items()}


def _split(f: Rational, a: int, b: int) -> tuple[Reduced, Rational, Rational, Rational]:
    """Return the terms with both poles, then the sums of those with only a, only b, and none."""
    both: Reduced = {}
    rest: list[list[Rational]] = [[], [], []]
    for j, k, c in _expand(f, DENOMINATORS[a], DENOMINATORS[b]):
        if j < 0 and k < 0:
            both[a, j, b, k] = c
        else:
            rest[0 if j < 0 else 1 if k < 0 else 2].append(c * w1**j * w2**k)
    back = {"w1": DENOMINATORS[a].value, "w2": DENOMINATORS[b].value}
    first, second, neither = (RING.sum(terms).substitute(back) for terms in rest)
    return both, first, second, neither


@cache
def reduce(tree: Rational) -> Reduced:
    """Return {(a, j, b, k): c}, for the sum of c DENOMINATORS[a]^j DENOMINATORS[b]^k.

    It equals the tree but for terms that are odd under the exchange of k1 and k2. If only one power
    is negative, it is j.
    """
    terms: Reduced = {}
    single: dict[int, list[Rational]] = {_D: [], _W2: [], _W1: []}
    regular = []
    for (a, b), f in _by_pairs(tree).items():
        both, first, second, neither = _split(f, a, b)
        terms |= both
        single[a].append(first)
        single[b - b % 2].append(second.substitute(_EXCHANGE) if b % 2 else second)
        regular.append(neither)

    # The poles that partial fractions bring in cancel once each kind of term has one form.
    for a, parts in single.items():
        b = _W2 if a == _W1 else _W1
        total = RING.sum(parts)
        expansion = _expand(total, DENOMINATORS[a], DENOMINATORS[b])
        terms |= {(a, j, b, k): c for j, k, c in expansion if j < 0}
        regular.append(_split(total, a, b)[-1])
    polynomial = RING.sum(regular)
    even = (polynomial + polynomial.substitute(_EXCHANGE)) / 2
    expansion = _expand(even, DENOMINATORS[_W1], DENOMINATORS[_W2])
    return terms | {(_W1, j, _W2, k): c for j, k, c in expansion}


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


def multipole_name(power: int, order: int) -> str:
    """The atom <P_order(c) / D^power> / (lambda/2)^order, with D = (D_SUM + lambda c)/2."""
    return f"{'GH'[power - 1]}{order}"


def multipole_indices(atom: str) -> tuple[int, ...]:
    """Return the power and order of a multipole, and nothing for another atom."""
    return ("GH".index(atom[0]) + 1, int(atom[1:])) if atom[0] in "GH" else ()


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
    master = log / start
    if k == -2:
        slope = 2 * product - total * start
        master = (start - total + slope / start - slope * master) / start**2
    shift = {"start": 1, "total": 2, "product": total, "log": 2 / start - total / product}
    for _ in range(-j - 1):
        master = -ring.sum(master.derivative(name) * rate for name, rate in shift.items())  # type: ignore[operator]
    master /= factorial(-j - 1)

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
        for power, c in master.coefficients("log").items()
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
def elementary(power: int, order: int) -> Sum:
    """Express a multipole through G0 alone. The coefficients have poles in lambda^2."""
    terms = []
    for n, c in _legendre(order).items():
        for k in range(n + 1):
            weight = c * comb(n, k) * (-D_SUM / 2) ** (n - k) / (LAMBDA2 / 4) ** ((order + n) // 2)
            known = {-2: {"1": 1 / (m2 * s)}, -1: {"G0": ONE}}
            terms.append((weight, known.get(k - power) or master(_W1, 0, _D, k - power)))
    return add(terms)


def independent(terms: Sum) -> Sum:
    """Return the same function in linearly independent atoms, so that sums can be compared."""
    return add(
        (c, elementary(*indices) if (indices := multipole_indices(atom)) else {atom: ONE})
        for atom, c in terms.items()
    )
