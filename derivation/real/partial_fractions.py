"""Reduce a tree to products of powers of two denominators, whose averages angles.py knows.

Every denominator is linear in the direction n of k1 in the rest frame of K. So two that are
parallel add up to a constant, as do any three with suitable weights.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from itertools import combinations
from math import prod

from derivation.algebra import Rational
from derivation.real.variables import D_SUM, ONE, RING, ZERO, D, a1, a2, s, s2, w1, w2


@dataclass(frozen=True)
class Denominator:
    """A linear function of w1 and w2, which is mean + vector.n on the sphere."""

    value: Rational
    slopes: tuple[int, int]  # the coefficients of w1 and w2
    massless: bool  # it is 2 mean v, where v = (1 - cos)/2 around a beam

    @property
    def offset(self) -> Rational:
        """Its value at w1 = w2 = 0."""
        return self.value.substitute({"w1": 0, "w2": 0})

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


# Elsewhere a denominator is its place in this list. The exchange of k1 and k2 swaps each one at an
# even place with the next.
DENOMINATORS = (
    Denominator(w1, (1, 0), massless=True),
    Denominator(a1 - w1, (-1, 0), massless=True),
    Denominator(w2, (0, 1), massless=True),
    Denominator(a2 - w2, (0, -1), massless=True),
    Denominator(D, (1, 1), massless=False),
    Denominator(D_SUM - D, (-1, -1), massless=False),
)
AT_W1, AT_W2, AT_D = 0, 2, 4
_EXCHANGE = {"w1": a1 - w1, "w2": a2 - w2}

Powers = tuple[int, ...]  # of one over each of the DENOMINATORS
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
    # After the substitution, w1 stands for a and w2 for b.
    x, y = w1 - a.offset, w2 - b.offset
    solved = {
        "w1": (x * b.slopes[1] - y * a.slopes[1]) / a.cross(b),
        "w2": (y * a.slopes[0] - x * b.slopes[0]) / a.cross(b),
    }
    for (j, k), coefficient in f.substitute(solved).collect(("w1", "w2")).items():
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
        # A term with fewer than two poles is filled up with denominators that are not parallel.
        spare = AT_W2 if present and present[0] < AT_W2 else AT_W1
        b, a = sorted([*present, spare, AT_W2][:2])
        flip = a % 2  # whether to exchange k1 and k2, which takes place k to k ^ 1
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
    single: dict[int, list[Rational]] = {AT_D: [], AT_W2: [], AT_W1: []}
    regular = []
    for (a, b), f in _by_pairs(tree).items():
        both, first, second, neither = _split(f, a, b)
        terms |= both
        single[a].append(first)
        single[b - b % 2].append(second.substitute(_EXCHANGE) if b % 2 else second)
        regular.append(neither)

    # The poles that partial fractions bring in cancel once each kind of term has one form.
    for a, parts in single.items():
        b = AT_W2 if a == AT_W1 else AT_W1
        total = RING.sum(parts)
        expansion = _expand(total, DENOMINATORS[a], DENOMINATORS[b])
        terms |= {(a, j, b, k): c for j, k, c in expansion if j < 0}
        regular.append(_split(total, a, b)[-1])
    polynomial = RING.sum(regular)
    even = (polynomial + polynomial.substitute(_EXCHANGE)) / 2
    expansion = _expand(even, DENOMINATORS[AT_W1], DENOMINATORS[AT_W2])
    return terms | {(AT_W1, j, AT_W2, k): c for j, k, c in expansion}
