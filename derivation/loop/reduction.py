"""Reduce massless one-loop tensor integrals to bubbles and boxes, exactly in d = 4 - 2 eps.

The measure is d^d l/(i pi^(d/2) r_Gamma), and the denominators are (l + r)^2 for some offsets r.
Each vector in the numerator is split into a part in the span of the external momenta, which
cancels denominators, and a transverse part, which is averaged over its directions.
"""

from functools import cache
from itertools import combinations

from derivation.algebra import Rational
from derivation.checks import require
from derivation.loop.channels import invariant_name
from derivation.loop.variables import RING, ZERO
from derivation.loop.vectors import NULL, Vector

Vectors = tuple[Vector, ...]

_EPS = RING["eps"]

# Up to this rank a transverse average pairs two vectors at most.
_LARGEST_RANK = 3


def _without(items: Vectors, index: int) -> Vectors:
    return items[:index] + items[index + 1 :]


def _scales(offsets: Vectors) -> list[Rational]:
    """Return the invariants of an integral that are not zero."""
    return [square for a, b in combinations(offsets, 2) if (square := (a - b) @ (a - b))]


def _scalar(offsets: Vectors) -> Rational:
    """Return a scalar integral through the symbols Bx (bubbles) and Dxy (boxes)."""
    scales = _scales(offsets)
    names = [invariant_name(scale) for scale in scales]
    if len(offsets) == 4:
        return RING["D" + "".join(sorted(set(names) - {"m"}))]
    bubbles = [RING[f"B{name}"] for name in names]
    if len(offsets) == 2:
        return bubbles[0]
    # A triangle with a light-like leg is a divided difference of bubbles.
    difference = bubbles[0] - sum(bubbles[1:], ZERO)
    return (1 - 2 * _EPS) / _EPS * difference / (scales[0] - sum(scales[1:], ZERO))


@cache
def _duals(momenta: Vectors) -> Vectors:
    """Return the vectors in the span of the momenta with dual[j].momenta[k] = delta(j, k)."""
    duals = list(momenta)
    for j, momentum in enumerate(momenta):
        pivot = next(k for k in range(j, len(duals)) if duals[k] @ momentum)
        duals[j], duals[pivot] = duals[pivot], duals[j]
        unit = duals[j] * (1 / (duals[j] @ momentum))
        duals = [unit if k == j else v - unit * (v @ momentum) for k, v in enumerate(duals)]
    return tuple(duals)


def _momenta(offsets: Vectors) -> Vectors:
    return tuple(offset - offsets[0] for offset in offsets[1:])


@cache
def _along(offsets: Vectors, j: int, vectors: Vectors) -> Rational:
    """Return the integral with the further factor (l + offsets[0]).momenta[j]."""
    momentum = _momenta(offsets)[j]
    cancelled = integral(_without(offsets, j + 1), vectors) - integral(offsets[1:], vectors)
    return (cancelled - integral(offsets, vectors) * (momentum @ momentum)) / 2


@cache
def _transverse_square(offsets: Vectors, vectors: Vectors) -> Rational:
    """Return the integral with the square of the transverse part of l + offsets[0] as a factor."""
    total = integral(offsets[1:], vectors)
    for j, dual in enumerate(_duals(_momenta(offsets))):
        total -= _along(offsets, j, (*vectors, dual))
        total -= _along(offsets, j, vectors) * (offsets[0] @ dual)
    return total


@cache
def integral(offsets: Vectors, vectors: Vectors) -> Rational:
    """Return the integral whose numerator is the product of l.v over the vectors."""
    require(len(vectors) <= _LARGEST_RANK, "the rank of a loop integral is at most three")
    if not _scales(offsets):
        return ZERO
    if not vectors:
        return _scalar(offsets)
    first, rest, momenta = vectors[0], vectors[1:], _momenta(offsets)
    total, transverse = integral(offsets, rest) * -(offsets[0] @ first), first
    for j, dual in enumerate(_duals(momenta)):
        total += _along(offsets, j, rest) * (dual @ first)
        transverse -= momenta[j] * (dual @ first)
    dimensions = 4 - 2 * _EPS - len(momenta)
    for k, partner in enumerate(rest):
        if product := transverse @ partner:
            total += _transverse_square(offsets, _without(rest, k)) * product / dimensions
    return total


def integral_with_square(offsets: Vectors, vectors: Vectors) -> Rational:
    """Return the integral with a further factor l.l, which must be one of its denominators."""
    return integral(_without(offsets, offsets.index(NULL)), vectors)
