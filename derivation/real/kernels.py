"""The closed form of a class: 8 pi R = average + residue ln(s2/muF^2) - epsilon."""

from dataclasses import dataclass

from derivation.checks import require
from derivation.real import angles, collinear
from derivation.real.angles import Sum
from derivation.real.trees import Tensor
from derivation.real.variables import ONE, ZERO


@dataclass(frozen=True)
class Kernel:
    """Each field has one entry for each structure."""

    average: list[Sum]  # the finite part of the angular average
    residue: Tensor  # c1 + c2
    epsilon: Tensor  # c1 + c2 with the terms of order epsilon of the splitting functions

    def finite(self) -> list[Sum]:
        """Return 8 pi R at muF^2 = s2."""
        pairs = zip(self.average, self.epsilon, strict=True)
        return [angles.add([(ONE, average), (-epsilon, {"1": ONE})]) for average, epsilon in pairs]


def integrate(name: str, tree: Tensor, born: dict[str, Tensor]) -> Kernel:
    """Average a tree, whose poles must be those that the parton densities absorb."""
    averages = [angles.average(part) for part in tree]
    residue, epsilon = collinear.terms(name, born)
    poles = [average.pop(angles.POLE, ZERO) for average in averages]
    require(poles == residue, f"cancellation of the collinear poles of {name}")
    return Kernel(averages, residue, epsilon)
