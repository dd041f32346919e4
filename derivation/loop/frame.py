"""Explicit four-vectors in the fixed frame, and FORM's expressions evaluated on them.

The basis is (t, x, iy, z). Helicity vectors then have real components, the metric is
(+, -, +, -), and complex conjugation reverses the third component. The symbol I is left to come
from loop functions alone, so it appears only linearly.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, reduce
from itertools import combinations, permutations

from derivation import form
from derivation.algebra import Number, Polynomial, Rational, Ring, terms_of
from derivation.checks import require
from derivation.graph import Graph, Value
from derivation.helicity import STRUCTURES, T_EVEN, project

RING = Ring(
    "mT u1 u2 qT m Nc nf eps I pi "
    "z0 z1 z2 z3 h gauge "  # the polarisations of the boson and the gluon
    "Bm Bs Bt Bu Dst Dsu Dtu "  # bubbles and boxes
    "LA Lmu Lm Lq Ls Lt Lu L1 L2 Fs F1 F2 Wst Wsu Wtu Rst Rsu "  # what they expand into
    "M y z rho k0 k1 k2 k3 cw cy cv I2"  # the massive quark line
)
ZERO = RING.number(0)
METRIC = (1, -1, 1, -1)


@dataclass(frozen=True)
class Vector:
    """A four-vector. `a @ b` is the scalar product."""

    parts: tuple[Rational, ...]

    def __add__(self, other: Vector) -> Vector:
        return Vector(tuple(a + b for a, b in zip(self.parts, other.parts, strict=True)))

    def __mul__(self, factor: Rational | Number) -> Vector:
        return self.map(lambda part: part * factor)

    def __neg__(self) -> Vector:
        return self * -1

    def __sub__(self, other: Vector) -> Vector:
        return self + -other

    def __matmul__(self, other: Vector) -> Rational:
        terms = zip(METRIC, self.parts, other.parts, strict=True)
        return sum((sign * a * b for sign, a, b in terms), ZERO)

    def map(self, function: Callable[[Rational], Rational]) -> Vector:
        """Apply a function to each component."""
        return Vector(tuple(map(function, self.parts)))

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
        parts: dict[tuple[str, ...], Rational] = {(): self.value}
        for name, arguments in self.arguments.items():
            if loop in arguments:
                partner = arguments[1 - arguments.index(loop)]
                parts = {
                    key + (partner,) * power: coefficient
                    for key, part in parts.items()
                    for power, coefficient in part.coefficients(name).items()
                }
        products = self._products({**vectors, loop: NULL})
        return {key: part.substitute(products, RING) for key, part in parts.items()}

    def _products(self, vectors: Mapping[str, Vector]) -> dict[str, Rational]:
        return {
            name: epsilon(*(vectors[v] for v in names[1:]))
            if names[0] == "e_"
            else vectors[names[0]] @ vectors[names[1]]
            for name, names in self.arguments.items()
        }


@dataclass(frozen=True)
class Frame:
    """The momenta of p1 + p2 -> q + k."""

    p1: Vector
    p2: Vector
    q: Vector
    k: Vector


def frame(u2: Rational) -> Frame:
    """Return the momenta. The recoil is massless for u2 = qT^2/u1."""
    mt, u1, qt = RING.variables("mT u1 qT")
    p1, p2, q = (T + Z) * ((mt + u1) / 2), (T - Z) * ((mt + u2) / 2), T * mt + X * qt
    return Frame(p1, p2, q, p1 + p2 - q)


@cache
def _structures() -> list[Scalar]:
    lines = [f"Local {name} = a(mu)*b(nu)*{text};" for name, text in STRUCTURES.items()]
    texts = form.run("\n".join(["Vectors a, b, p1, p2, q;", "Indices mu, nu;", *lines]))
    return [Scalar(texts[name]) for name in STRUCTURES]


def interference(momenta: Frame, pairs: Iterable[tuple[Vector, Vector]]) -> list[Rational]:
    """Return the nine M_i of the tensor a b* + b a*, summed over pairs of conserved currents."""
    fixed = {"p1": momenta.p1, "p2": momenta.p2, "q": momenta.q}
    arguments = []
    for a, b in pairs:
        require(not a @ momenta.q and not b @ momenta.q, "Ward identity of the boson")
        arguments += [{**fixed, "a": a, "b": b.conjugate()}, {**fixed, "a": b, "b": a.conjugate()}]
    parts = []
    for index, structure in enumerate(_structures()):
        power = int(index >= T_EVEN)
        by_power = RING.sum(map(structure.at, arguments)).coefficients("I")
        require(set(by_power) <= {power}, "the partonic tensor is Hermitian")
        parts.append(by_power.get(power, ZERO))
    plus, minus = (p.parts[0] * 2 for p in (momenta.p1, momenta.p2))
    return project(parts, RING["m"], RING["qT"], plus, minus)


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


def by_atoms(value: Rational, atoms: Sequence[str]) -> dict[str, Rational]:
    """Return {product of atoms: coefficient}. The product "1" has none of them."""
    indices = [RING.names.index(atom) for atom in atoms]
    groups: dict[tuple[int, ...], dict[tuple[int, ...], Fraction]] = {}
    for powers, coefficient in terms_of(value.num).items():
        rest = tuple(0 if k in indices else n for k, n in enumerate(powers))
        groups.setdefault(tuple(powers[k] for k in indices), {})[rest] = Fraction(coefficient)
    return {
        "*".join(atom for atom, n in zip(atoms, key, strict=True) for _ in range(n)) or "1": (
            RING.from_terms(groups[key]) / RING.polynomial(value.den)
        )
        for key in sorted(groups)
    }


def evaluate(graph: Graph, terms: Mapping[str, Rational], values: Mapping[str, Value]) -> Value:
    """Put a result of `by_atoms` into a program, for mT = 1, Nc = 3 and nf = 5."""
    total = graph.number(0)
    for product, coefficient in terms.items():
        if number := coefficient.substitute({"mT": 1, "Nc": 3, "nf": 5}):
            atoms = graph.product(values[atom] for atom in product.split("*") if atom != "1")
            total += graph.rational(number, values) * atoms
    return total
