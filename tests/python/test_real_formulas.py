"""The published real emission against the kernels, and its master integrals against quadrature."""

import re

import numpy as np
import pytest
import sympy
from support import ROOT, THOROUGH

from derivation.algebra import terms_of
from derivation.checks import DerivationError
from derivation.real import angles, publish

HELICITIES = ["UL", "0", "1", "2", "3", "4"]

# The files that make up each class of src/kernels/classes.h, in its order.
CLASSES = [{"qqbar": 1, "ii": 5, "i1": 1, "i2": 1}] + [
    {name: 1}
    for name in [
        "qg",
        "gq",
        "gg",
        "pp",
        "ip",
        "11",
        "22",
        "12LL",
        "12LR",
        "p1",
        "p2",
        "X11",
        "X22",
        "X12",
    ]
]


def definitions(name):
    lines = (ROOT / "formulas" / "real" / f"{name}.txt").read_text().splitlines()
    return [line.split(" = ") for line in lines if line and not line.startswith("#")]


def read(lines, values):
    """As formulas/README.md tells the reader to."""
    values = dict(values)
    for name, text in lines:
        values[name] = sympy.parse_expr(text, values)
    return values


def free_symbols(r, u1, s2, log_mu):
    """From units of mT to GeV, for mT = 7 GeV."""
    r, u1, s2, mt = (sympy.Float(x, 80) for x in (r, u1, s2, 7))
    m = mt / sympy.sqrt(1 + r**2)
    lengths = {"m": m, "qT": r * m, "mT": mt, "u1": u1 * mt, "s2": s2 * mt**2}
    return lengths | {"Nc": sympy.Integer(3), "Lmu": log_mu}


POINTS = [(1e-4, 3e-4, 5e-8), (0.4, 1.7, 0.6), (30, 1e3, 1e-5), (1e-3, 2, 3.99), (2, 1e-2, 1e3)]


@pytest.mark.parametrize("point", POINTS if THOROUGH else POINTS[:1])
def test_sympy_reads_the_kernels_from_the_files(kernel, point):
    r, u1, s2 = point
    log_mu = 0.75
    expected = np.zeros((2, len(CLASSES), len(HELICITIES)))
    for k, parts in enumerate(CLASSES):
        for name, weight in parts.items():
            values = read(definitions(name), free_symbols(*point, log_mu))
            rows = [[float(values[f"{term}_{i}"]) for i in HELICITIES] for term in "Rc"]
            expected[:, k] += weight * np.array(rows)
    for out in kernel("real", expected.shape, [r], [u1, s2], [1e-15]):
        out[0] += log_mu * out[1]
        np.testing.assert_allclose(out, expected, rtol=1e-12, atol=1e-18 * abs(expected).max())


# ---- Master integrals ----------------------------------------------------------------------------

INVARIANTS = {"t": -1.3, "u": -2.1, "s2": 0.9, "m2": 1.1}


def number(function, **more):
    point = [(INVARIANTS | more).get(name, 0) for name in function.ring.names]
    above, below = (
        sum(c * np.prod(np.power(point, powers)) for powers, c in terms_of(part).items())
        for part in (function.num, function.den)
    )
    return above / below


@pytest.fixture(scope="module")
def atoms():
    lines = [line for line in definitions("gg") if re.fullmatch(r"s|[abD][12]|A|gram|lam", line[0])]
    return {"1": 1} | read([*lines, *publish.atoms().items()], INVARIANTS)


def rule(nodes):
    x, w = np.polynomial.legendre.leggauss(nodes)
    return (x + 1) / 2, w / 2


def by_quadrature(a, j, b, k):
    """The finite part and the coefficient of -ln(delta) of a^j b^k on the sphere.

    A partition of unity gives each pole a share, which is integrated in circles around it.
    """
    t, u, s2, m2 = INVARIANTS.values()
    a1, a2 = s2 - u, s2 - t
    chi = (m2 + s2 - t - u) * s2 / (a1 * a2)
    factors = [(angles.DENOMINATORS[a], j), (angles.DENOMINATORS[b], k)]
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
    assert (number(terms.pop(angles.POLE)) if angles.POLE in terms else 0) == pytest.approx(
        pole, abs=1e-8
    )
    for form in (terms, angles.independent(terms)):
        value = sum(number(c) * float(atoms[atom]) for atom, c in form.items())
        assert value == pytest.approx(finite, rel=1e-6, abs=1e-7)


def test_an_unknown_master_stops_the_derivation():
    with pytest.raises(DerivationError, match="double pole"):
        angles.master(2, -2, 0, -2)
