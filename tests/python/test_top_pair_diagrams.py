"""The kernel of q qbar -> Z t tbar against its diagrams, which share no code with it."""

import numpy as np
import pytest

METRIC = np.array([1, -1, -1, -1])
PAULI = np.array([[[1, 0], [0, 1]], [[0, 1], [1, 0]], [[0, -1j], [1j, 0]], [[1, 0], [0, -1]]])
GAMMA = np.array(
    [np.block([[0 * s, s], [g * s, 0 * s]]) for s, g in zip(PAULI, METRIC, strict=True)]
)
ONE = np.eye(4)
LEFT = np.diag([1, 1, 0, 0])


def slash(p):
    return np.einsum("m,mab->ab", p * METRIC, GAMMA)


def propagator(p, mass):
    return (slash(p) + mass * ONE) / (p @ (METRIC * p) - mass**2)


def emission(quark, antiquark, q, mass):
    """The line of an outgoing quark pair, by the index of a left-handed boson and of a gluon."""
    boson = GAMMA @ LEFT
    near = np.einsum("mab,bc,ncd->mnad", boson, propagator(quark + q, mass), GAMMA)
    return near + np.einsum("nab,bc,mcd->mnad", GAMMA, propagator(-antiquark - q, mass), boson)


def boosted(p, total):
    """From the rest frame of `total`."""
    mass = np.sqrt(total @ (METRIC * total))
    energy = p @ total / mass
    return np.array([energy, *(p[1:] + total[1:] * (p[0] + energy) / (total[0] + mass))])


def sphere(nodes):
    """Directions, and weights that sum to one."""
    for cosine, weight in zip(*np.polynomial.legendre.leggauss(nodes), strict=True):
        for phi in np.arange(nodes) * 2 * np.pi / nodes:
            sine = np.sqrt(1 - cosine**2)
            yield np.array([sine * np.cos(phi), sine * np.sin(phi), cosine]), weight / (2 * nodes)


def lepton_components(tensor, q, m):
    """Attaches a left-handed lepton pair, and fits the nine harmonics."""
    harmonics, values = [], []
    for (x, y, z), _ in sphere(5):
        lepton = boosted(np.array([1, x, y, z]) * m / 2, q)
        ends = slash(lepton), GAMMA @ LEFT, slash(q - lepton), GAMMA @ LEFT
        leptons = np.einsum("ab,mbc,cd,nda->mn", *ends) * np.outer(METRIC, METRIC)
        values.append(2 * np.sum(tensor * leptons).real)
        even = [1 + z * z, (1 - 3 * z * z) / 2, 2 * x * z, (x * x - y * y) / 2, x, z]
        harmonics.append([*even, 2 * x * y, 2 * y * z, y])
    return np.linalg.lstsq(np.array(harmonics) * 3 / 4, values, rcond=None)[0]


def top_pair_diagrams(r, mtop, u1, s2):
    """Integrates the four diagrams over the direction of the top, with explicit Dirac matrices."""
    m = 1 / np.hypot(1, r)
    u2 = (s2 + (r * m) ** 2) / u1
    p1, p2 = np.array([1, 0, 0, 1]) * (1 + u1) / 2, np.array([1, 0, 0, -1]) * (1 + u2) / 2
    q = np.array([1, r * m, 0, 0])
    recoil, beta = p1 + p2 - q, np.sqrt(1 - 4 * mtop**2 / s2)

    def conjugate(line):
        return GAMMA[0] @ np.conj(np.swapaxes(line, -1, -2)) @ GAMMA[0]

    on_light = conjugate(emission(-p2, -p1, q, 0))
    light = np.einsum("ab,rbc,cd,nsda->rns", slash(p2), GAMMA @ LEFT, slash(p1), on_light)
    heavy = 0
    for direction, weight in sphere(32):
        k1 = boosted(np.array([1, *(beta * direction)]) * np.sqrt(s2) / 2, recoil)
        k2 = recoil - k1
        line = (slash(k1) + mtop * ONE) @ emission(k1, k2, q, mtop) @ (slash(k2) - mtop * ONE)
        heavy += weight * np.einsum("mrab,sba->mrs", line, GAMMA)
    tensor = np.einsum("mrs,r,s,rns->mn", heavy, METRIC, METRIC, light) / ((1 + u1) * (1 + u2) * s2)
    colour, states, isospin = 2, 36, -1  # Nc CF TR; (2 Nc)^2; that of top over that of bottom
    return lepton_components(tensor, q, m) * beta * isospin * colour / states


@pytest.mark.parametrize(
    ("r", "mtop", "u1", "s2"), [(0.4, 1.8, 3, 15), (2, 0.5, 0.9, 2), (0.05, 0.2, 0.3, 0.7)]
)
def test_top_pair_is_the_integral_of_its_diagrams(kernel, r, mtop, u1, s2):
    expected = top_pair_diagrams(r, mtop, u1, s2)[:6]
    errors = abs(kernel("top_pair", (6,), [r, mtop], [u1, s2]) - expected)
    assert errors.max() < 1e-12 * abs(expected).max()
