"""The two-body and axial kernels against formulas/ in 400-bit arithmetic, and against integrals.

`pytest -s` prints the largest errors.
"""

import re
from functools import cache

import numpy as np
import pytest
from flint import acb, ctx
from scipy.integrate import quad
from support import ROOT, THOROUGH

CHANNELS = ["qqbar", "qg", "gq"]
HELICITIES = ["UL", "0", "1", "2", "3", "4", "5", "6", "7"]
POINTS = 3000 if THOROUGH else 100


@cache
def program(name):
    """A file of formulas as Python, in which quotients of integers stay exact."""
    text = (ROOT / "formulas" / f"{name}.txt").read_text()
    return compile(re.sub(r"/(\d+)", r"/acb(\1)", text), name, "exec")


def closed_forms(name, r, mt=1, **lengths):
    """Evaluates a file of formulas. The arguments are in units of mT, and mT is `mt`."""
    ctx.prec = 400
    m = mt / (1 + acb(r) ** 2).sqrt()
    values = {"m": m, "qT": r * m, "mT": acb(mt), "Nc": acb(3), "nf": acb(5), "Lmu": 0}
    values |= {key: acb(x) * mt ** (2 if key == "s2" else 1) for key, x in lengths.items()}
    # A ball around the negative axis would straddle the cut, and we are just above it.
    values |= {"log": lambda z: z.mid().log(), "sqrt": lambda z: z.mid().sqrt()}
    values |= {"atanh": acb.atanh, "polylog": lambda n, z: z.polylog(n), "pi": acb.pi()}
    values |= {"re": lambda z: z.real, "im": lambda z: z.imag, "I": acb(1j), "acb": acb}
    exec(program(name), values)
    return values


def table(values, term):
    rows = [[acb(values[f"{c}_{term}_{i}"]).real for i in HELICITIES] for c in CHANNELS]
    return np.array(rows, dtype=float)


def logarithmic(random, low, high):
    return float(np.exp(random.uniform(np.log(low), np.log(high))))


def sweep(seed):
    """r and u1 over their whole range, with every second point near the middle in rapidity."""
    random = np.random.default_rng(seed)
    for k in range(POINTS):
        r = logarithmic(random, 1e-6, 1e4)
        central = r / np.hypot(1, r) * logarithmic(random, 1e-2, 1e2)
        yield random, r, central if k % 2 else logarithmic(random, 1e-12, 1e7)


def below(errors, tolerance, what):
    print(f"{what}: {np.max(errors):.1e}")
    return np.max(errors) < tolerance


def test_two_body_kernels_keep_every_helicity(kernel):
    born_errors, errors, own_errors = [], [], []
    for _, r, u1 in sweep(1):
        values = closed_forms("two_body", r, mt=2, u1=u1)
        born, delta = table(values, "born") / 4, table(values, "delta") / 4
        out = kernel("two_body", (3, 22), [r], [u1])
        born_errors.append(abs(out[..., :9] - born) / born[:, :1])
        errors.append(abs(out[..., 9:18] - delta) / born[:, :1])
        if r < 1e-2:
            own_errors.append(abs(out[..., 9:18] / delta - 1))
    assert below(born_errors, 1e-14, "born, relative to its UL")
    assert below(errors, 2e-11, "delta, relative to the UL of born")
    assert below(own_errors, 1e-9, "delta for r < 0.01, relative to itself")


def test_published_hard_term_is_that_of_the_kernels(kernel):
    values = closed_forms("two_body", 0.4, u1=0.7)
    delta = kernel("two_body", (3, 22), [0.4], [0.7])[0, :, 9:18]
    shift = [[float((values[f"{c}_virtual"] - values[f"{c}_local"]).real)] for c in CHANNELS]
    hard = (delta + table(values, "born") * shift) / (16 * np.pi**2)
    np.testing.assert_allclose(hard, table(values, "hard"), rtol=1e-11)


def test_triangle_kernels_for_any_top_mass(kernel):
    errors = []
    for random, r, u1 in sweep(2):
        near_threshold = (1 + random.choice([-1, 1]) * logarithmic(random, 1e-6, 0.9)) / 2
        mtop = random.choice([logarithmic(random, 1e-3, 1e6), near_threshold / np.hypot(1, r)])
        values = closed_forms("triangle", r, mt=2, u1=u1, mtop=mtop)
        expected = np.stack([table(values, "triangle"), table(values, "phase")]) / 4
        bottom = kernel("bottom_triangle", (2, 3, 9), [r], [u1])
        top = kernel("top_triangle", (2, 3, 9), [r, mtop], [u1])
        size = (abs(bottom) + abs(top)).max(axis=(1, 3), keepdims=True)
        # Towards m = 2 mtop, the rounding of m itself is magnified.
        distance = min(1, abs(1 - 4 * mtop**2 * (1 + r * r)))
        errors.append(abs(bottom + top - expected) / size * distance)
    assert below(errors, 1e-12, "triangle, relative to the largest helicity")


@pytest.mark.parametrize("mtop", [0.05, 0.3, 0.6, 3])
@pytest.mark.parametrize(("channel", "invariant"), [("qqbar", "s"), ("qg", "u")])
def test_form_factor_is_its_feynman_integral(mtop, channel, invariant):
    values = closed_forms("triangle", 0.5, u1=0.8, mtop=mtop)
    x, m2 = complex(values[invariant]), complex(values["m"] ** 2)

    def bubble(a):
        def integrand(z):
            return -np.log(complex(mtop**2 - z * (1 - z) * a.real, -0.0))

        root = (1 - np.sqrt(1 - 4 * mtop**2 / a.real)) / 2 if a.real > 4 * mtop**2 else 0.25
        pieces = [(0, root), (root, 0.5)]
        return 2 * sum(quad(integrand, *piece, complex_func=True)[0] for piece in pieces)

    # The integral of y B' over y, by parts.
    threshold = np.clip(((4 * mtop**2 - m2) / (x - m2)).real, 0, 1)
    pieces = [(0, threshold), (threshold, 1)]
    parts = [quad(lambda y: bubble(m2 + y * (x - m2)), *p, complex_func=True)[0] for p in pieces]
    expected = (bubble(x) - sum(parts)) / (x - m2)
    assert complex(values[f"{channel}_top"]) == pytest.approx(expected, rel=1e-6)


def test_top_pair_kernels_over_their_range(kernel):
    errors = {False: [], True: []}
    for random, r, u1 in sweep(3):
        mtop = logarithmic(random, 1e-2, 1e2)
        s2 = 4 * mtop**2 * (1 + logarithmic(random, 1e-3, 1e5))
        u1 = random.choice([u1, np.sqrt(s2) * logarithmic(random, 1e-2, 1e2)])
        values = closed_forms("top_pair", r, mt=2, u1=u1, s2=s2, mtop=mtop)
        expected = np.array([float(values[f"top_pair_{i}"].real) for i in HELICITIES[:6]])
        error = abs(kernel("top_pair", (6,), [r, mtop], [u1, s2]) - expected)
        errors[r > 10].append(error / abs(expected).max())
    assert below(errors[False], 1e-11, "top pair for r < 10, relative to the largest helicity")
    assert below(errors[True], 1e-6, "top pair for r > 10")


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
    colour, states, isospin = 2, 36, -1
    return lepton_components(tensor, q, m) * beta * isospin * colour / states


@pytest.mark.parametrize(
    ("r", "mtop", "u1", "s2"), [(0.4, 1.8, 3, 15), (2, 0.5, 0.9, 2), (0.05, 0.2, 0.3, 0.7)]
)
def test_top_pair_is_the_integral_of_its_diagrams(kernel, r, mtop, u1, s2):
    expected = top_pair_diagrams(r, mtop, u1, s2)[:6]
    errors = abs(kernel("top_pair", (6,), [r, mtop], [u1, s2]) - expected)
    assert below(errors / abs(expected).max(), 1e-12, "top pair against its diagrams")
