"""The two-body and axial kernels against formulas/ in 400-bit arithmetic, and against integrals.

`pytest -s` prints the largest errors.
"""

import re
from functools import cache

import numpy as np
import pytest
import sympy
from flint import acb, ctx
from formula_files import FORMULAS, read
from scipy.integrate import quad
from support import THOROUGH

from derivation.helicity import HELICITIES, T_EVEN

CHANNELS = ["qqbar", "qg", "gq"]
POINTS = 3000 if THOROUGH else 100

# The fields of dyh_endpoint, of which dyh_two_body has one for each channel.
BORN, DELTA, LOGARITHMS = slice(0, 9), slice(9, 18), slice(18, 22)
TWO_BODY = (len(CHANNELS), LOGARITHMS.stop)


@cache
def program(name):
    """A file of formulas as Python, in which quotients of integers stay exact."""
    text = (FORMULAS / f"{name}.txt").read_text()
    return compile(re.sub(r"/(\d+)", r"/acb(\1)", text), name, "exec")


def closed_forms(name, r, mt=1, **lengths):
    """Evaluates a file of formulas. The arguments are in units of mT, and mT is `mt`.

    An `mt` other than 1 also tests the powers of mT, which the kernels do not have.
    """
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
        out = kernel("two_body", TWO_BODY, [r], [u1])
        born_errors.append(abs(out[..., BORN] - born) / born[:, :1])
        errors.append(abs(out[..., DELTA] - delta) / born[:, :1])
        if r < 1e-2:
            own_errors.append(abs(out[..., DELTA] / delta - 1))
    assert below(born_errors, 1e-14, "born, relative to its UL")
    assert below(errors, 2e-11, "delta, relative to the UL of born")
    assert below(own_errors, 1e-9, "delta for r < 0.01, relative to itself")


def test_published_hard_term_and_logarithms_are_those_of_the_kernels(kernel):
    values = closed_forms("two_body", 0.4, u1=0.7)
    out = kernel("two_body", TWO_BODY, [0.4], [0.7])[0]
    shift = [[float((values[f"{c}_virtual"] - values[f"{c}_local"]).real)] for c in CHANNELS]
    hard = (out[:, DELTA] + out[:, BORN] * shift) / (16 * np.pi**2)
    np.testing.assert_allclose(hard, table(values, "hard"), rtol=1e-11)
    names = ["delta_log_mu", "plus", "plus_log_mu", "plus_log_s2"]
    logarithms = [[float(values[f"{c}_{name}"].real) for name in names] for c in CHANNELS]
    np.testing.assert_allclose(out[:, LOGARITHMS], logarithms, rtol=1e-13)


@pytest.mark.parametrize(
    ("name", "lengths"),
    [
        ("two_body", {}),
        ("triangle", {"mtop": 0.6}),  # between the thresholds in m and in s
        ("top_pair", {"mtop": 0.6, "s2": 2.0}),
    ],
)
def test_sympy_reads_the_same_values(name, lengths):
    expected = closed_forms(name, 0.5, u1=0.8, **lengths)
    free = {key: complex(expected[key]).real for key in ["m", "qT", "mT", "u1", *lengths]}
    free |= {"Nc": 3, "nf": 5, "Lmu": 0}
    for key, value in read(name, {key: sympy.Float(x, 30) for key, x in free.items()}).items():
        assert complex(value) == pytest.approx(complex(expected[key]), rel=1e-10), key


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
        expected = np.array([float(values[f"top_pair_{i}"].real) for i in HELICITIES[:T_EVEN]])
        error = abs(kernel("top_pair", (T_EVEN,), [r, mtop], [u1, s2]) - expected)
        errors[r > 10].append(error / abs(expected).max())
    assert below(errors[False], 1e-11, "top pair for r < 10, relative to the largest helicity")
    assert below(errors[True], 1e-6, "top pair for r > 10")
