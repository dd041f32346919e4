"""The published real emission against the kernels."""

import numpy as np
import pytest
import sympy
from formula_files import read
from support import THOROUGH

from derivation.helicity import HELICITIES, T_EVEN

# The files that make up each class of src/kernels/classes.h, in its order.
SINGLE_FILES = "qg gq gg pp ip 11 22 12LL 12LR p1 p2 X11 X22 X12"
CLASSES = [{"qqbar": 1, "ii": 5, "i1": 1, "i2": 1}, *({name: 1} for name in SINGLE_FILES.split())]


def free_symbols(r, u1, s2, log_mu):
    """From units of mT to GeV, for mT = 7 GeV."""
    r, u1, s2, mt = (sympy.Float(x, 80) for x in (r, u1, s2, 7))
    m = mt / sympy.sqrt(1 + r**2)
    lengths = {"m": m, "qT": r * m, "mT": mt, "u1": u1 * mt, "s2": s2 * mt**2}
    return lengths | {"Nc": sympy.Integer(3), "Lmu": log_mu}


# (r, u1, s2)
POINTS = [(1e-4, 3e-4, 5e-8), (0.4, 1.7, 0.6), (30, 1e3, 1e-5), (1e-3, 2, 3.99), (2, 1e-2, 1e3)]


@pytest.mark.parametrize("point", POINTS if THOROUGH else POINTS[:1])
def test_sympy_reads_the_kernels_from_the_files(kernel, point):
    r, u1, s2 = point
    log_mu = 0.75
    expected = np.zeros((2, len(CLASSES), T_EVEN))
    for k, parts in enumerate(CLASSES):
        for name, weight in parts.items():
            values = read(f"real/{name}", free_symbols(*point, log_mu))
            rows = [[float(values[f"{term}_{i}"]) for i in HELICITIES[:T_EVEN]] for term in "Rc"]
            expected[:, k] += weight * np.array(rows)
    for out in kernel("real", expected.shape, [r], [u1, s2], [1e-15]):
        out[0] += log_mu * out[1]
        np.testing.assert_allclose(out, expected, rtol=1e-12, atol=1e-18 * abs(expected).max())
