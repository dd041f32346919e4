"""Lepton cuts, event weights and their examples, through the Python package."""

import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from support import ROOT, THOROUGH

import dyhel

pytestmark = pytest.mark.filterwarnings("ignore::dyhel.Note")


def example(name, *arguments):
    command = [sys.executable, ROOT / "examples" / name, *arguments]
    done = subprocess.run(command, capture_output=True, text=True, timeout=900)
    assert done.returncode == 0, done.stderr
    return done.stdout


def test_arrays_of_events_keep_their_shape():
    card = {"boson": "W+", "sqrt_s": 13000, "order": "lo", "convention": "lhc"}
    fit = dyhel.Fit(card, bins={"m": [70, 90], "qt": [10, 50]})
    masses, rapidities = np.array([[75], [85]]), [-1, 0.5, 9]
    sigma = fit.sigma(masses, 20, rapidities, width_w=2.2)
    errors = fit.sigma_error(masses, 20, rapidities)
    point = dyhel.point(card, m=85, qt=20, y=-1, electroweak={"width_w": 2.2})
    assert sigma.shape == (2, 3, 9)
    assert np.abs(sigma[1, 0] - point.sigma[0]).max() < errors[1, 0] < 1e-3 * sigma[1, 0, 0]
    assert not sigma[:, 2].any()
    many = np.random.default_rng(1).uniform([70, 10, -3], [90, 50, 3], (300_000, 3)).T
    assert np.array_equal(fit.sigma(*many)[::9001], fit.sigma(*many[:, ::9001]))
    assert fit.sigma(80, 20, 0).shape == (9,)
    assert fit.sigma([], [], []).shape == (0, 9)
    with pytest.raises(dyhel.InputError, match="event 1: qT = nan is outside"):
        fit.sigma(80, [20, np.nan], 0)
    with pytest.raises(dyhel.InputError, match="m, qt, y: "):
        fit.sigma([80, 81], [20, 21, 22], 0)


def test_angles_of_a_pair_at_rest():
    fermions = np.array([[3, 0, 4, 5], [0, 5, 0, 5]])
    events = dyhel.collins_soper(fermions, fermions * [-1, -1, -1, 1])
    assert np.allclose(events, [[10, 10], [0, 0], [0, 0], [0.8, 0], [0, np.pi / 2]])
    assert np.allclose(dyhel.harmonics(events.cos_theta, events.phi)[:, 0], [1.64, 1])
    with pytest.raises(dyhel.InputError, match="px, py, pz, E"):
        dyhel.collins_soper([1, 2, 3], [1, 2, 3])


def test_the_example_reweights_the_asymmetry(scratch):
    shift, error, integrated = map(float, re.findall(r"[-+ ]0\.\d{6}", example("reweight.py")))
    assert abs(shift - integrated) < 4 * error < 0.1 * abs(integrated)


def test_the_example_recovers_the_w_mass(scratch):
    Path("small.yaml").write_text(
        "boson: W+\nsqrt_s: 13000\nterm: total\nresummation: {accuracy: nnll}\nprecision: 1e-3\n"
        "bins: {m: [60, 100], lepton_pt: [30, 36, 39, 42, 45]}\ncuts: {lepton_abs_eta: [0, 1]}\n"
    )
    output = example("fit_w_mass.py", *([] if THOROUGH else ["small.yaml"]))
    injected, recovered = map(float, re.findall(r"(\d{5}\.\d\d) MeV", output))
    assert abs(recovered - injected) < (0.5 if THOROUGH else 2)
    assert len(re.findall(r"mu_r=\S+ +[-+]\d", output)) == 6
