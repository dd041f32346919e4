"""A tensor H(mu, nu), as the list of its contractions with the T-even helicity.STRUCTURES."""

from collections.abc import Iterable
from typing import NamedTuple

from derivation import helicity
from derivation.algebra import Rational
from derivation.real.variables import RING

Tensor = list[Rational]


class Structure(NamedTuple):
    """How a contraction transforms."""

    name: str
    powers: tuple[int, int]  # of p1 and of p2
    parity: int  # its sign when all quarks change helicity
    image: str  # what it becomes when the beams are swapped

    @property
    def text(self) -> str:
        """What H is contracted with, for FORM."""
        return helicity.STRUCTURES[self.name]


# In the order in which helicity.project takes them.
STRUCTURES = (
    Structure("g", (0, 0), 1, "g"),
    Structure("p11", (2, 0), 1, "p22"),
    Structure("p22", (0, 2), 1, "p11"),
    Structure("p12", (1, 1), 1, "p12"),
    Structure("e1", (1, 0), -1, "e2"),
    Structure("e2", (0, 1), -1, "e1"),
)
NAMES = [structure.name for structure in STRUCTURES]


def combine(terms: Iterable[tuple[Rational | int, Tensor]]) -> Tensor:
    """Return a linear combination of tensors, which is zero if there are none."""
    scaled = [[part * weight for part in tensor] for weight, tensor in terms]
    return [RING.sum(tensor[k] for tensor in scaled) for k in range(len(STRUCTURES))]
