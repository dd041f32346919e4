"""The Python view of a result."""

import copy
import ctypes
import pickle
import re
import subprocess
import sys

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from support import MEMBERS, ROOT, SCALES, sample

import dyhel
from dyhel import _library

pytestmark = pytest.mark.usefixtures("scratch")


def test_axes_have_names():
    result = sample(SCALES)
    assert result.sigma.dims == ("variation", "m", "y", "qt", "helicity")
    assert result.sigma.shape == (7, 1, 2, 3, 9)
    chosen = result.sigma.sel(variation="mu_r=1;mu_f=2", helicity="4", qt=7.5)
    assert chosen.dims == ("m", "y")
    assert_array_equal(chosen, result.sigma[3, :, :, 1, 5])
    assert chosen.sel(m=0, y=-1) == result.sigma[3, 0, 1, 1, 5]
    assert_array_equal(result.A, result.sigma[..., 1:] / result.sigma[..., :1])
    assert_array_equal(result.A.sel(variation=0, coefficient="A4"), result.values("A4"))


def test_derived_arrays_claim_no_names():
    sigma = sample().sigma
    assert type(sigma[0]) is type(sigma * 2) is type(sigma.sum(axis=0)) is np.ndarray
    assert isinstance(sigma.sum(), float)
    assert sigma.T.dims == ()
    with pytest.raises(ValueError, match="read-only"):
        sigma[0] = 0


@pytest.mark.parametrize(
    ("choice", "message"),
    [
        ({"pt": 0}, "there is no axis pt"),
        ({"qt": 40.0}, "40.0 is not on the axis qt"),
        ({"qt": 7}, "3 bins .* write 7.0 for the bin"),
        ({"helicity": "8"}, "which has UL, 0, 1"),
        ({"helicity": 4}, "by its label"),
    ],
)
def test_bad_selections(choice, message):
    with pytest.raises(dyhel.InputError, match=message):
        sample().sigma.sel(**choice)


def test_rebinning_sums_before_it_divides():
    result = sample(SCALES)
    merged = result.rebin(y=[0, 2], qt=np.array([5, 40]))
    sums = result.sigma[:, :, :, 1:].sum(axis=(2, 3), keepdims=True)
    assert_allclose(merged.A, sums[..., 1:] / sums[..., :1], rtol=1e-13)
    with pytest.raises(dyhel.InputError, match=r"abs_y = 1\.5 is not an edge"):
        result.rebin(y=[0, 1.5])


def test_bands_in_every_bin():
    result = sample(SCALES + MEMBERS, pdf_error_type="replicas")
    difference = result.A[..., 0] - result.A[..., 2]
    assert_allclose(result.band("A0-A2"), [difference[:7].min(0), difference[:7].max(0)])
    mean, deviation = difference[7:].mean(0), difference[7:].std(0, ddof=1)
    assert_allclose(result.band("A0-A2", "pdf"), [mean - deviation, mean + deviation])


def test_errors_are_exceptions_with_the_librarys_message():
    with pytest.raises(dyhel.FileError, match=r"absent\.json: No such file"):
        dyhel.read("absent.json")
    with pytest.raises(ValueError, match="needs scale variations"):
        sample().band("A0")
    with pytest.raises(dyhel.InputError, match="null character"):
        sample().write("r.csv\0.json")


def test_a_histogram_without_hist_says_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "hist", None)
    with pytest.raises(ModuleNotFoundError, match="pip install hist"):
        sample().to_hist()


def test_results_pickle_and_arrays_outlive_them():
    result = sample(SCALES)
    sigma = result.sigma
    for twin in pickle.loads(pickle.dumps(result)), copy.deepcopy(result):
        assert str(twin) == str(result)
    del result
    assert_array_equal(twin.sigma, sigma)
    assert pickle.loads(pickle.dumps(sigma)).dims == sigma.dims


def test_bindings_agree_with_the_header(scratch):
    header = (ROOT / "include/dyhel.h").read_text()
    declared = dict(re.findall(r"DYHEL_API [^(;]*?\bdyhel_(\w+)\(([^;]*)\);", header))
    for name in (*_library._FALLIBLE, *_library._PLAIN):
        count = 0 if declared[name] == "void" else declared[name].count(",") + 1
        assert len(_library.function(name).argtypes) == count, name
    structs = {
        "dyhel_options": _library.Options,
        "dyhel_pdf_callbacks": _library.PdfCallbacks,
        "dyhel_monitor": _library.Monitor,
    }
    facts = [f"sizeof(dyhel_error) == {ctypes.sizeof(_library.Message)}"]
    facts += [f"DYHEL_{status.name} == {status.value}" for status in _library.Status]
    for name, struct in structs.items():
        facts += [
            f"offsetof({name}, {f}) == {getattr(struct, f).offset}" for f, _ in struct._fields_
        ]
    checks = "".join(f'_Static_assert({fact}, "{fact}");\n' for fact in facts)
    (scratch / "layout.c").write_text(f'#include "dyhel.h"\n{checks}')
    subprocess.run(["cc", "-fsyntax-only", f"-I{ROOT}/include", "layout.c"], check=True)
