"""Exact rational functions of several variables, on FLINT's polynomials."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from functools import cache
from math import prod

from flint import fmpz_mpoly, fmpz_mpoly_ctx

Polynomial = fmpz_mpoly
Number = int | Fraction


class Ring:
    """The rational functions of some named variables: `Ring("s t u")`."""

    def __init__(self, names: str) -> None:
        self.names = tuple(names.split())
        self.context = fmpz_mpoly_ctx.get(self.names, "lex")
        self.one = self.context.constant(1)

    def __getitem__(self, name: str) -> Rational:
        return Rational(self, self.context.gen(self.names.index(name)), self.one)

    def variables(self, names: str) -> list[Rational]:
        """Return the variables with these names."""
        return [self[name] for name in names.split()]

    def number(self, value: Number) -> Rational:
        """Return a constant."""
        return Rational(self, self.one * value.numerator, self.one * value.denominator)

    def polynomial(self, value: Polynomial) -> Rational:
        """Wrap one of FLINT's polynomials."""
        return Rational(self, value, self.one)

    def monomial(self, names: Sequence[str], powers: Sequence[int]) -> Rational:
        """Return a product of powers of variables."""
        factors = (self[name] ** power for name, power in zip(names, powers, strict=True))
        return prod(factors, start=self.number(1))

    def sum(self, values: Iterable[Rational]) -> Rational:
        """Add many terms, with one cancellation for each distinct denominator."""
        groups: dict[str, tuple[Polynomial, Polynomial]] = {}
        for value in values:
            key = str(value.den)
            groups[key] = (groups[key][0] + value.num if key in groups else value.num, value.den)
        return sum((_reduced(self, *group) for group in groups.values()), self.number(0))

    def parse(self, text: str) -> Rational:
        """Read an expanded sum as FORM prints it. Powers may be negative."""
        terms: dict[tuple[int, ...], Fraction] = {}
        for sign, term in re.findall(r"([+-]?)((?:\^-|[^+-])+)", text.replace(" ", "")):
            coefficient, powers = Fraction(-1 if sign == "-" else 1), [0] * len(self.names)
            for factor in term.split("*"):
                if factor[0].isdigit():
                    coefficient *= Fraction(factor)
                else:
                    name, _, power = factor.partition("^")
                    powers[self.names.index(name)] += int(power or 1)
            terms[tuple(powers)] = terms.get(tuple(powers), 0) + coefficient
        return self._from_terms(terms)

    def _from_terms(self, terms: Mapping[tuple[int, ...], Fraction]) -> Rational:
        """Build a Laurent polynomial from {powers: coefficient}."""
        shift = tuple(max([0, *(-p[k] for p in terms)]) for k in range(len(self.names)))
        scale = 1
        for coefficient in terms.values():
            scale *= (coefficient * scale).denominator
        numerator = {
            tuple(a + b for a, b in zip(powers, shift, strict=True)): int(coefficient * scale)
            for powers, coefficient in terms.items()
        }
        build = self.context.from_dict
        return _reduced(self, build(numerator), build({shift: scale}))


class Rational:
    """A quotient of polynomials in lowest terms. It mixes with int and Fraction."""

    __slots__ = ("den", "num", "ring")

    def __init__(self, ring: Ring, num: Polynomial, den: Polynomial) -> None:
        self.ring, self.num, self.den = ring, num, den

    def _lift(self, other: Rational | Number) -> Rational:
        return other if isinstance(other, Rational) else self.ring.number(other)

    def __add__(self, other: Rational | Number) -> Rational:
        other = self._lift(other)
        common = self.den.gcd(other.den)
        mine, theirs = self.den / common, other.den / common
        part = _reduced(self.ring, self.num * theirs + other.num * mine, common)
        return Rational(self.ring, part.num, part.den * mine * theirs) if part else part

    def __mul__(self, other: Rational | Number) -> Rational:
        other = self._lift(other)
        a, b = _reduced(self.ring, self.num, other.den), _reduced(self.ring, other.num, self.den)
        return Rational(self.ring, a.num * b.num, a.den * b.den)

    __radd__ = __add__
    __rmul__ = __mul__

    def __neg__(self) -> Rational:
        return Rational(self.ring, -self.num, self.den)

    def __sub__(self, other: Rational | Number) -> Rational:
        return self + -other

    def __rsub__(self, other: Number) -> Rational:
        return -self + other

    def __truediv__(self, other: Rational | Number) -> Rational:
        return self * self._lift(other) ** -1

    def __rtruediv__(self, other: Number) -> Rational:
        return self**-1 * other

    def __pow__(self, power: int) -> Rational:
        if power >= 0:
            return Rational(self.ring, self.num**power, self.den**power)
        if not self:
            raise ZeroDivisionError("division by a rational function that is zero")
        sign = 1 if self.num.leading_coefficient() > 0 else -1
        return Rational(self.ring, (sign * self.den) ** -power, (sign * self.num) ** -power)

    def __bool__(self) -> bool:
        return not self.num.is_zero()

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Rational | int | Fraction):
            return NotImplemented
        other = self._lift(other)
        return bool(self.num == other.num and self.den == other.den)

    def __hash__(self) -> int:
        return hash((str(self.num), str(self.den)))

    def __repr__(self) -> str:
        """Return the factorised form, in Python's syntax."""
        constant, factors = self.factors()

        def product(number: int, sign: int) -> list[str]:
            parts = [str(number)] if number != 1 else []
            for factor, power in factors:
                if power * sign > 0:
                    text = str(factor).replace("^", "**")
                    text = f"({text})" if len(factor) > 1 else text
                    parts.append(text if abs(power) == 1 else f"{text}**{abs(power)}")
            return parts

        above = "*".join(product(abs(constant.numerator), 1)) or "1"
        below = product(constant.denominator, -1)
        text = "-" * (constant < 0) + above
        if len(below) > 1:
            return f"{text}/({'*'.join(below)})"
        return f"{text}/{below[0]}" if below else text

    def factors(self) -> tuple[Fraction, list[tuple[Polynomial, int]]]:
        """Return a constant, and irreducible factors with their powers in a fixed order."""
        above, numerator = self.num.factor()
        below, denominator = self.den.factor()
        factors = [(f, int(n)) for f, n in numerator] + [(f, -int(n)) for f, n in denominator]
        factors.sort(key=lambda item: (len(item[0]), str(item[0])))
        return Fraction(int(above), int(below)), factors

    def substitute(
        self, values: Mapping[str, Rational | Number], ring: Ring | None = None
    ) -> Rational:
        """Replace variables all at once. The others keep their names in the target `ring`."""
        target = ring or self.ring
        images = {
            name: value if isinstance(value, Rational) else target.number(value)
            for name, value in values.items()
        }
        return _compose(self.num, images, target) / _compose(self.den, images, target)

    def derivative(self, name: str) -> Rational:
        """Differentiate with respect to a variable."""
        numerator = self.num.derivative(name) * self.den - self.num * self.den.derivative(name)
        return _reduced(self.ring, numerator, self.den**2)

    def coefficients(self, name: str) -> dict[int, Rational]:
        """Return {power: coefficient} of a Laurent polynomial in one variable."""
        index = self.ring.names.index(name)
        ((shift, denominator),) = _by_power(self.den, index).items()
        return {
            power - shift: _reduced(self.ring, part, denominator)
            for power, part in _by_power(self.num, index).items()
        }

    def collect(self, names: Sequence[str]) -> dict[tuple[int, ...], Rational]:
        """Return {powers: coefficient} of a Laurent polynomial in several variables, in order."""
        terms: dict[tuple[int, ...], Rational] = {(): self}
        for name in names:
            terms = {
                (*powers, power): coefficient
                for powers, rest in terms.items()
                for power, coefficient in rest.coefficients(name).items()
            }
        return terms

    def series(self, name: str, last: int) -> dict[int, Rational]:
        """Return {power: coefficient} of the expansion around name = 0, through power `last`."""
        if not self:
            return {}
        above = self.ring.polynomial(self.num).coefficients(name)
        below = self.ring.polynomial(self.den).coefficients(name)
        lowest, zero = min(below), self.ring.number(0)
        terms: dict[int, Rational] = {}
        for power in range(min(above) - lowest, last + 1):
            known = (c * below.get(lowest + power - k, zero) for k, c in terms.items())
            terms[power] = (above.get(power + lowest, zero) - sum(known, zero)) / below[lowest]
        return {power: c for power, c in terms.items() if c}

    def dimension(self, dimensions: Mapping[str, int]) -> int | None:
        """Return the degree under these weights, or None if the function is not homogeneous."""
        weights = [dimensions.get(name, 0) for name in self.ring.names]
        above, below = (
            {sum(int(p) * w for p, w in zip(m, weights, strict=True)) for m in part.monoms()}
            for part in (self.num, self.den)
        )
        return above.pop() - below.pop() if len(above) == len(below) == 1 else None


def terms_of(polynomial: Polynomial) -> dict[tuple[int, ...], int]:
    """Return {powers: coefficient} in Python's integers."""
    return {tuple(map(int, powers)): int(c) for powers, c in polynomial.terms()}


def _reduced(ring: Ring, num: Polynomial, den: Polynomial) -> Rational:
    if den.is_one():
        return Rational(ring, num, den)
    common = num.gcd(den)
    if den.leading_coefficient() < 0:
        common = -common
    return Rational(ring, num / common, den / common)


def _by_power(polynomial: Polynomial, index: int) -> dict[int, Polynomial]:
    """Split a polynomial by the power of one variable."""
    parts, variable = {}, polynomial.context().gen(index)
    for power in range(int(polynomial.degrees()[index]) + 1):
        polynomial, part = divmod(polynomial, variable)
        if not part.is_zero():
            parts[power] = part
    return parts


@cache
def _with_divisors(names: tuple[str, ...], count: int) -> fmpz_mpoly_ctx:
    return fmpz_mpoly_ctx.get((*names, *(f"divisor{k}" for k in range(count))), "lex")


def _compose(polynomial: Polynomial, values: Mapping[str, Rational], target: Ring) -> Rational:
    """Substitute quotients, by first making the polynomial homogeneous in each and its divisor."""
    if polynomial.is_zero():
        return target.number(0)
    names, degrees = polynomial.context().names(), [int(d) for d in polynomial.degrees()]
    images = [
        target.number(0) if degree == 0 else values[name] if name in values else target[name]
        for name, degree in zip(names, degrees, strict=True)
    ]
    quotients = [k for k, image in enumerate(images) if not image.den.is_one()]
    denominator = target.one
    for k in quotients:
        denominator *= images[k].den ** degrees[k]
    if quotients:
        polynomial = _with_divisors(tuple(names), len(quotients)).from_dict(
            {
                (*powers, *(degrees[k] - powers[k] for k in quotients)): coefficient
                for powers, coefficient in polynomial.terms()
            }
        )
    arguments = [image.num for image in images] + [images[k].den for k in quotients]
    return _reduced(target, polynomial.compose(*arguments, ctx=target.context), denominator)
