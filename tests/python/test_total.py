"""The terms from qT = 0 through Python, the result files, and the published formulae."""

import csv
import math
import re
import runpy
import sys

import numpy as np
import pytest
import sympy
from formula_files import read
from support import ROOT

import dyhel

pytestmark = pytest.mark.filterwarnings("ignore::dyhel.Note")

CARD = {
    "boson": "W-",
    "sqrt_s": 13000,
    "term": "total",
    "resummation": {"accuracy": "nnll"},
    "bins": {"m": [70, 90], "abs_y": [0, 0.25], "qt": [0, 5, 30, math.inf]},
    "precision": 1e-3,
}
QCD = {"CF": sympy.Rational(4, 3), "CA": 3, "TR": sympy.Rational(1, 2), "nf": 5}


@pytest.fixture(scope="module")
def varied():
    return dyhel.run(CARD, variations={"perturbative": True}, threads=1)


def test_the_band_adds_the_three_groups(varied):
    central = varied.values("sigma_UL")
    groups = [[v for v in varied.variations if v.startswith(s)] for s in ("kappa", "mu_r", "r2")]
    assert [len(group) for group in groups] == [4, 6, 2]
    assert groups[2] == ["r2=0.35", "r2=0.75"]
    shifts = [np.max([abs(varied.values("sigma_UL", v) - central) for v in g], 0) for g in groups]
    low, high = varied.band("sigma_UL", "perturbative")
    assert np.allclose(high - central, np.linalg.norm(shifts, axis=0), rtol=1e-12)
    assert np.allclose(central - low, high - central, rtol=1e-9)


@pytest.mark.parametrize("ending", ["csv", "json"])
def test_results_read_back(varied, ending, tmp_path):
    varied.write(tmp_path / f"w.{ending}")
    again = dyhel.read(tmp_path / f"w.{ending}")
    assert again.info["calculation"] == "NLO+NNLL, total"
    assert again.edges["qt"][-1] == math.inf
    assert np.array_equal(again.band("A4", "perturbative"), varied.band("A4", "perturbative"))
    repeated = dyhel.run(again, variations={}, threads=1)
    assert np.allclose(repeated.values("sigma_UL"), varied.values("sigma_UL"), rtol=2e-3)


def test_a_band_needs_all_its_groups():
    scan = {"resummation": {"kappa_h": [2], "kappa_b": [2]}}
    with pytest.raises(dyhel.InputError, match=r"variations\.perturbative"):
        dyhel.run(CARD, variations=scan, threads=1).band("sigma_UL", "perturbative")


def test_a_fit_takes_the_parameters_of_the_resummation():
    fit = dyhel.Fit(CARD, threads=1)
    before = fit.evaluate().values("sigma_UL").ravel()
    change = {"nonperturbative": {"lambda2": 1}}
    after = fit.evaluate(resummation=change).values("sigma_UL").ravel()
    assert after[0] < 0.99 * before[0]
    assert after.sum() == pytest.approx(before.sum(), rel=2e-3)
    plain = dyhel.run(CARD, resummation=change, threads=1)
    assert np.allclose(after, plain.values("sigma_UL").ravel(), rtol=2e-3)


def test_the_example_finds_sin2(monkeypatch, capsys):
    monkeypatch.setattr(sys, "argv", ["example"])
    runpy.run_path(str(ROOT / "examples/fit_sin2_from_a4.py"), run_name="__main__")
    true, fitted, error = map(float, re.findall(r"0\.\d+", capsys.readouterr().out))
    assert abs(fitted - true) < 3 * error < 1e-3


def test_the_published_formulae_give_the_reference_numbers():
    with (ROOT / "tests/data/collinear_coefficients.csv").open() as file:
        row = list(csv.DictReader(file))[4]
    known = read("resummation", QCD | {"z": sympy.Float(row["z"]), "L": 0, "LF": 0, "LR": 0})
    for source in ("same", "anti", "sea", "gluon"):
        value = complex(known[f"C2_{source}_regular"].evalf())
        assert value.real == pytest.approx(float(row[f"C2_{source}"]), rel=1e-9)
