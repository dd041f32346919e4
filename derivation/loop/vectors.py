"""Explicit four-vectors, and FORM's expressions evaluated on them.

The basis is (t, x, iy, z). Helicity vectors then have real components, the metric is
(+, -, +, -), and complex conjugation reverses the third component. The symbol I is left to come
from loop functions alone, so it appears only linearly.
"""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import reduce
from itertools import combinations, permutations

from derivation.algebra import Number, Rational, Ring
from derivation.loop.variables import RING, ZERO

METRIC = (1, -1, 1, -1)


@dataclass(frozen=True)
class Vector:
    """A four-vector. `a @ b` is the scalar product."""

    parts: tuple[Rational, ...]

    def __add__(self, other: Vector) -> Vector:
        return Vector(tuple(a + b for a, b in zip(self.parts, other.parts, strict=True)))

    def __mul__(self, factor: Rational | Number) -> Vector:
        return Vector(tuple(part * factor for part in self.parts))

    def __neg__(self) -> Vector:
        return self * -1

    def __sub__(self, other: Vector) -> Vector:
        return self + -other

    def __matmul__(self, other: Vector) -> Rational:
        terms = zip(METRIC, self.parts, other.parts, strict=True)
        return sum((sign * a * b for sign, a, b in terms), ZERO)

    def conjugate(self) -> Vector:
        """Return the complex conjugate."""
        t, x, y, z = (part.substitute({"I": -RING["I"]}) for part in self.parts)
        return Vector((t, x, -y, z))

    def normal_to(self, *others: Vector) -> Vector:
        """Remove the parts along some vectors that are orthogonal to each other."""
        return reduce(lambda v, other: v - other * ((v @ other) / (other @ other)), others, self)


AXES = tuple(Vector(tuple(RING.number(int(j == k)) for j in range(4))) for k in range(4))
T, X, IY, Z = AXES
NULL = T * 0

# Amplitudes are derived with this general polarisation of the boson; `current` takes it off.
BOSON = Vector(tuple(RING.variables("z0 z1 z2 z3")))


def current(amplitude: Rational) -> Vector:
    """Return J, given J.BOSON."""
    return Vector(tuple(amplitude.derivative(f"z{k}") * sign for k, sign in enumerate(METRIC)))


def epsilon(*vectors: Vector) -> Rational:
    """Return FORM's e_ of four vectors. It is i on (t, x, y, z), so -1 on our basis."""
    total = ZERO
    for order in permutations(range(4)):
        term = RING.number((-1) ** sum(a > b for a, b in combinations(order, 2)))
        for vector, k in zip(vectors, order, strict=True):
            term *= vector.parts[k]
        total -= term
    return total


class Scalar:
    """An expression from FORM: a polynomial in scalar products, e_ and symbols of RING."""

    _PRODUCT = re.compile(r"e_\([^)]*\)|\w+\.\w+")

    def __init__(self, text: str) -> None:
        products = sorted(set(self._PRODUCT.findall(text)))
        names = {product: f"product{k}" for k, product in enumerate(products)}
        self.arguments = {name: re.findall(r"\w+", product) for product, name in names.items()}
        ring = Ring(" ".join([*names.values(), *RING.names]))
        self.value = ring.parse(self._PRODUCT.sub(lambda match: names[match[0]], text))

    def at(self, vectors: Mapping[str, Vector]) -> Rational:
        """Evaluate on explicit vectors."""
        return self.value.substitute(self._products(vectors), RING)

    def by_powers_of(
        self, loop: str, vectors: Mapping[str, Vector]
    ) -> dict[tuple[str, ...], Rational]:
        """Return {(a, b, ...): coefficient of loop.a loop.b ...}, with the rest evaluated."""
        partners = {
            name: arguments[1 - arguments.index(loop)]
            for name, arguments in self.arguments.items()
            if loop in arguments
        }
        products = self._products({**vectors, loop: NULL})
        parts = {}
        for powers, part in self.value.collect(list(partners)).items():
            key = tuple(v for v, n in zip(partners.values(), powers, strict=True) for _ in range(n))
            parts[key] = part.substitute(products, RING)
        return parts

    def _products(self, vectors: Mapping[str, Vector]) -> dict[str, Rational]:
        return {
            name: epsilon(*(vectors[v] for v in names[1:]))
            if names[0] == "e_"
            else vectors[names[0]] @ vectors[names[1]]
            for name, names in self.arguments.items()
        }
