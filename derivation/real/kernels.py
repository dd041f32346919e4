"""The closed form of a class: 8 pi R = average + residue ln(s2/muF^2) - epsilon."""

from dataclasses import dataclass

from derivation.checks import require
from derivation.real import angles, collinear
from derivation.real.atoms import POLE, Sum, add
from derivation.real.tensors import Tensor, combine
from derivation.real.variables import ONE, ZERO


@dataclass(frozen=True)
class Kernel:
    """The three parts of 8 pi R, structure by structure."""

    average: list[Sum]  # the finite part of the angular average
    residue_terms: list[Tensor]  # the terms of c1 + c2, which factorise one by one
    epsilon_terms: list[Tensor]  # the same for the order epsilon of the splitting functions

    @property
    def residue(self) -> Tensor:
        """The sum c1 + c2."""
        return combine((1, term) for term in self.residue_terms)

    @property
    def epsilon(self) -> Tensor:
        """Its part of order epsilon."""
        return combine((1, term) for term in self.epsilon_terms)

    def finite(self) -> list[Sum]:
        """Return 8 pi R at muF^2 = s2."""
        pairs = zip(self.average, self.epsilon, strict=True)
        return [add([(1, average), (-epsilon, {"1": ONE})]) for average, epsilon in pairs]


def integrate(name: str, tree: Tensor, born: dict[str, Tensor]) -> Kernel:
    """Average a tree, whose poles must be those that the parton densities absorb."""
    averages = [angles.average(part) for part in tree]
    poles = [average.pop(POLE, ZERO) for average in averages]
    kernel = Kernel(averages, *collinear.terms(name, born))
    require(poles == kernel.residue, f"cancellation of the collinear poles of {name}")
    return kernel
