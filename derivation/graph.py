"""Arithmetic as a graph in which equal subexpressions are one node."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction

from derivation.algebra import Number, Rational, terms_of

ONE = 0  # the node of the constant 1

# The monomials up to this degree are few and widely shared, so a plain sum of them is shortest.
_PLAIN_SUM_DEGREE = 4

Terms = dict[tuple[int, ...], int]


@dataclass(frozen=True)
class Operation:
    """A node, whose `arguments` a, b, ... are earlier nodes.

    SUM is a + number b, SCALE is number a, and INPUT reads entry `number`. The other names are
    those of src/kernels/program.h.
    """

    name: str
    arguments: tuple[int, ...] = ()
    number: Fraction = Fraction(0)


@dataclass(frozen=True)
class Value:
    """A constant times a node. The constant is carried along until a sum absorbs it for free."""

    graph: Graph
    scale: Fraction
    node: int

    def _lift(self, other: Value | Number) -> Value:
        return other if isinstance(other, Value) else self.graph.number(other)

    def __add__(self, other: Value | Number) -> Value:
        a, b = sorted((self, self._lift(other)), key=lambda value: -value.node)
        if a.node == b.node:
            return Value(self.graph, a.scale + b.scale, a.node if a.scale + b.scale else ONE)
        if not b.scale:
            return a
        return self.graph.apply("SUM", a.node, b.node, number=b.scale / a.scale) * a.scale

    def __mul__(self, other: Value | Number) -> Value:
        other = self._lift(other)
        scale, (low, high) = self.scale * other.scale, sorted((self.node, other.node))
        if not scale:
            return self.graph.number(0)
        node = high if low == ONE else self.graph.apply("MUL", low, high).node
        return Value(self.graph, scale, node)

    __radd__ = __add__
    __rmul__ = __mul__

    def __neg__(self) -> Value:
        return self * -1

    def __sub__(self, other: Value | Number) -> Value:
        return self + -other

    def __rsub__(self, other: Number) -> Value:
        return -self + other

    def __truediv__(self, other: Value | Number) -> Value:
        return self * self._lift(other) ** -1

    def __rtruediv__(self, other: Number) -> Value:
        return self**-1 * other

    def __pow__(self, power: int) -> Value:
        if self.node == ONE or power == 0:
            return self.graph.number(self.scale**power)
        if power < 0:
            return (self.graph.apply("INVERSE", self.node) * (1 / self.scale)) ** -power
        return self if power == 1 else self ** (power // 2) * self ** (power - power // 2)

    def settled(self) -> int:
        """Return a node that includes the constant."""
        if self.scale == 1:
            return self.node
        return self.graph.apply("SCALE", self.node, number=self.scale).node


class Graph:
    """Make inputs, compute with them as with numbers, and hand the results to `ccode.program`."""

    def __init__(self) -> None:
        self.operations = [Operation("ONE")]
        self.inputs: list[str] = []
        self._nodes: dict[Operation, int] = {}

    def apply(self, name: str, *arguments: int, number: Number = 0) -> Value:
        """Return the node of an operation, which is made if it is new."""
        operation = Operation(name, arguments, Fraction(number))
        if operation not in self._nodes:
            self._nodes[operation] = len(self.operations)
            self.operations.append(operation)
        return Value(self, Fraction(1), self._nodes[operation])

    def input(self, name: str) -> Value:
        """Return the input of this name. Inputs are numbered in the order of first mention."""
        if name not in self.inputs:
            self.inputs.append(name)
        return self.apply("INPUT", number=self.inputs.index(name))

    def number(self, value: Number) -> Value:
        """Return a constant."""
        return Value(self, Fraction(value), ONE)

    def call(self, name: str, *arguments: Value) -> Value:
        """Apply SQRT(a), LOG(a), LOG1P(a), MAX(a, b), or IF_NEGATIVE(a, then, otherwise)."""
        return self.apply(name, *(argument.settled() for argument in arguments))

    def product(self, factors: Iterable[Value]) -> Value:
        """Multiply in a fixed order, so that products share their leading factors."""
        result = self.number(1)
        for factor in sorted(factors, key=lambda value: value.node):
            result *= factor
        return result

    def monomial(self, powers: tuple[int, ...], variables: list[Value]) -> Value:
        """Return a product of powers."""
        return self.product(v**n for v, n in zip(variables, powers, strict=True) if n)

    def polynomial(self, terms: Terms, variables: list[Value]) -> Value:
        """Evaluate {powers: coefficient} by Horner's rule, the most frequent variable first."""
        common = tuple(map(min, zip(*terms, strict=True)))
        rest = {
            tuple(a - b for a, b in zip(powers, common, strict=True)): coefficient
            for powers, coefficient in terms.items()
        }
        if max(map(sum, rest)) <= _PLAIN_SUM_DEGREE:
            ordered = sorted(rest.items(), key=lambda term: abs(term[1]))
            parts = [self.monomial(powers, variables) * c for powers, c in ordered]
        else:
            pivot = max(range(len(variables)), key=lambda k: sum(p[k] > 0 for p in rest))
            parts = [
                self.polynomial({p: c for p, c in rest.items() if bool(p[pivot]) == has}, variables)
                for has in (True, False)
            ]
        return sum(parts, self.number(0)) * self.monomial(common, variables)

    def rational(self, function: Rational, values: Mapping[str, Value]) -> Value:
        """Evaluate a rational function factor by factor, at the `values` of its variables."""
        constant, factors = function.factors()
        names = function.ring.names
        above: list[Value] = []
        below: list[Value] = []
        for factor, power in factors:
            degrees = zip(names, factor.degrees(), strict=True)
            variables = [values[name] if degree else self.number(1) for name, degree in degrees]
            value = self.polynomial(terms_of(factor), variables) ** power
            (above if power > 0 else below).append(value)
        return self.product(above) * self.product(below) * constant
