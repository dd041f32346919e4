"""The closed form of a class: 8 pi R = average + residue ln(s2/muF^2) - epsilon."""

from dataclasses import dataclass

from derivation.checks import require
from derivation.helicity import T_EVEN
from derivation.real import angles, collinear
from derivation.real.angles import Sum
from derivation.real.trees import Tensor
from derivation.real.variables import ONE, RING, ZERO


def _total(terms: list[Tensor]) -> Tensor:
    return [RING.sum(term[k] for term in terms) for k in range(T_EVEN)]


@dataclass(frozen=True)
class Kernel:
    """Each field has one entry for each structure."""

    average: list[Sum]  # the finite part of the angular average
    residue_terms: list[Tensor]  # the terms of c1 + c2, which factorise one by one
    epsilon_terms: list[Tensor]  # the same for the order epsilon of the splitting functions

    @property
    def residue(self) -> Tensor:
        """The sum c1 + c2."""
        return _total(self.residue_terms)

    @property
    def epsilon(self) -> Tensor:
        """Its part of order epsilon."""
        return _total(self.epsilon_terms)

    def finite(self) -> list[Sum]:
        """Return 8 pi R at muF^2 = s2."""
        pairs = zip(self.average, self.epsilon, strict=True)
        return [angles.add([(ONE, average), (-epsilon, {"1": ONE})]) for average, epsilon in pairs]


def integrate(name: str, tree: Tensor, born: dict[str, Tensor]) -> Kernel:
    """Average a tree, whose poles must be those that the parton densities absorb."""
    averages = [angles.average(part) for part in tree]
    poles = [average.pop(angles.POLE, ZERO) for average in averages]
    kernel = Kernel(averages, *collinear.terms(name, born))
    require(poles == kernel.residue, f"cancellation of the collinear poles of {name}")
    return kernel
