"""The angular master integrals of the real emission, against quadrature."""

import numpy as np
import pytest
from formula_files import read

from derivation.algebra import terms_of
from derivation.checks import DerivationError
from derivation.real import angles
from derivation.real.atoms import POLE
from derivation.real.partial_fractions import DENOMINATORS

INVARIANTS = {"t": -1.3, "u": -2.1, "s2": 0.9, "m2": 1.1}


def number(function):
    point = [INVARIANTS.get(name, 0) for name in function.ring.names]
    above, below = (
        sum(c * np.prod(np.power(point, powers)) for powers, c in terms_of(part).items())
        for part in (function.num, function.den)
    )
    return above / below


@pytest.fixture(scope="module")
def atoms():
    """The atoms as they are published. Every class has all of them, and ii is the shortest."""
    t, u, s2, m2 = INVARIANTS.values()
    qt2 = (t * u - m2 * s2) / (m2 + s2 - t - u)
    mt = np.sqrt(m2 + qt2)
    lengths = {"m": np.sqrt(m2), "qT": np.sqrt(qt2), "mT": mt, "u1": -(t + qt2) / mt, "s2": s2}
    return {"1": 1} | read("real/ii", {name: float(x) for name, x in lengths.items()})


def rule(nodes):
    x, w = np.polynomial.legendre.leggauss(nodes)
    return (x + 1) / 2, w / 2


def by_quadrature(a, j, b, k):
    """The finite part and the coefficient of -ln(delta) of a^j b^k on the sphere.

    A partition of unity gives each pole a share, which is integrated in circles around it.
    """
    t, u, s2, m2 = INVARIANTS.values()
    a1, a2 = s2 - u, s2 - t
    chi = (m2 + s2 - t - u) * s2 / (a1 * a2)  # (1 - cos)/2 between the beams
    factors = [(DENOMINATORS[a], j), (DENOMINATORS[b], k)]
    cosine = np.cos(np.pi * (np.arange(200) + 0.5) / 200)

    def circle(pole, v):
        """The average around the direction of DENOMINATORS[pole] = 0, times v^2."""
        v = np.asarray(v, dtype=complex)[..., None]
        other = v * (1 - chi) + (1 - v) * chi + 2 * np.sqrt(v * (1 - v) * chi * (1 - chi)) * cosine
        v1, v2 = (v, other) if pole < 2 else (other, v)
        v1, v2 = (1 - v1, 1 - v2) if pole % 2 else (v1, v2)
        share = v**-4 / sum(x**-4 for x in (v1, 1 - v1, v2, 1 - v2))
        for line, power in factors:
            value = number(line.value) + line.slopes[0] * a1 * v1 + line.slopes[1] * a2 * v2
            share = share * value**power
        return (share * v**2).mean(axis=-1)

    v, weights = rule(120)
    ring = 1e-3 * np.exp(2j * np.pi * np.arange(16) / 16)
    finite = pole_total = 0
    for pole in range(4):
        # Cauchy's formula gives the coefficients of 1/v^2 and 1/v.
        double, single = circle(pole, ring).mean(), (circle(pole, ring) / ring).mean()
        finite += weights @ ((circle(pole, v) - double - single * v) / v**2) - double
        pole_total += single
    return finite.real, pole_total.real


# (a, j, b, k) stands for DENOMINATORS[a]^j DENOMINATORS[b]^k.
MASTERS = [
    *((0, j, 2, k) for j in range(-2, 5) for k in range(5)),
    *((2, j, 0, k) for j in (-2, -1) for k in range(5)),
    *((4, j, 0, k) for j in (-2, -1) for k in range(5)),
    *((4, j, b, k) for j in (-2, -1) for b in range(4) for k in (-2, -1)),
    *((2, j, b, k) for b in (0, 1) for j, k in [(-1, -1), (-2, -1), (-1, -2)]),
]


@pytest.mark.parametrize("key", MASTERS, ids=str)
def test_master_integral(atoms, key):
    finite, pole = by_quadrature(*key)
    terms = dict(angles.master(*key))
    assert (number(terms.pop(POLE)) if POLE in terms else 0) == pytest.approx(pole, abs=1e-8)
    for form in (terms, angles.independent(terms)):
        value = sum(number(c) * float(atoms[atom]) for atom, c in form.items())
        assert value == pytest.approx(finite, rel=1e-6, abs=1e-7)


def test_an_unknown_master_stops_the_derivation():
    with pytest.raises(DerivationError, match="double pole"):
        angles.master(2, -2, 0, -2)
