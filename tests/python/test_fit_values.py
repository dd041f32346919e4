"""Fit.values and Fit.refine."""

import numpy as np
import pytest

import dyhel

CARD = {
    "boson": "Z",
    "sqrt_s": 8000,
    "order": "lo",
    "precision": 1e-4,
    "bins": {"m": [70, 90, 110], "abs_y": [0, 1], "qt": [20, 30, 40, 50]},
}

pytestmark = pytest.mark.filterwarnings("ignore::dyhel.Note")


def test_values_fill_the_callers_arrays():
    fit = dyhel.Fit(CARD)
    before = fit.values()
    out, errors = np.zeros((2, 1, 3, 9)), np.zeros((6, 9))
    assert fit.bins == 6
    assert fit.values(out=out, errors=errors, sin2=0.24) is out
    result = fit.evaluate()
    assert np.array_equal(out[..., 5] / out[..., 0], result.values("A4").reshape(2, 1, 3))
    assert np.all((errors[:, 0] > 0) & (errors[:, 0] <= 1e-4 * out[..., 0].ravel()))
    assert not np.allclose(before, out.reshape(6, 9))


@pytest.mark.parametrize("name", ["out", "errors"])
def test_an_unfit_array_is_refused(name):
    fit = dyhel.Fit(CARD)
    locked = np.zeros((6, 9))
    locked.flags.writeable = False
    shapes = np.zeros((5, 9)), np.zeros((9, 6)), np.zeros((9, 6)).T
    for array in (*shapes, np.zeros((6, 9), np.float32), locked, [[0.0] * 9] * 6):
        with pytest.raises(dyhel.InputError, match=f"{name}: expected"):
            fit.values(**{name: array})


@pytest.mark.filterwarnings("error::dyhel.PrecisionWarning")
def test_a_warning_says_when_to_refine():
    def densities(depth):
        def xf(x, q):
            shape = x**-0.2 * (1 - x) ** 5 * (1 + depth * np.sin(8 * np.log(x)))
            return np.repeat(shape[:, None], 11, axis=1)

        return dyhel.CustomPdf(xf, lambda q: 0.118)

    fit = dyhel.Fit(CARD, pdf=densities(0))
    with pytest.warns(dyhel.PrecisionWarning, match=r"call Fit\.refine") as caught:
        fit.values(pdf=densities(0.5))
    assert caught[0].filename == __file__
    fit.refine()
    fresh = dyhel.run(CARD, pdf=densities(0.5)).values("A4").ravel()
    sigma = fit.values()
    assert sigma[:, 5] / sigma[:, 0] == pytest.approx(fresh, abs=2e-4)
