"""Runs, points and fits from Python."""

import csv
import os
import shutil
import signal
import subprocess
import sys
import threading
import time
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from support import ROOT, shared

import dyhel

pytestmark = pytest.mark.usefixtures("scratch")

BINS = {"m": [80, 100], "abs_y": [0, 1], "qt": [20, 30, 50]}
CARD = {"boson": "Z", "sqrt_s": 8000, "bins": BINS, "precision": 1e-4, "triangle": "heavy"}
LO = {**CARD, "order": "lo"}
ENDLESS = {**CARD, "bins": {**BINS, "qt": range(1, 2000)}, "method": "direct", "precision": 1e-7}


def toy_xf(x, q):
    dbar = 0.2 * x**-0.1 * (1 - x) ** 6
    ubar = (1 - x) * dbar
    sea = ubar + dbar
    gluon = 1.7 * x**-0.2 * (1 - x) ** 5
    down, up = dbar + 3 * x**0.8 * (1 - x) ** 4, ubar + 5 * x**0.8 * (1 - x) ** 3
    light = [0.2 * sea, ubar, dbar, gluon, down, up, 0.25 * sea]
    return np.stack([0.05 * sea, 0.1 * sea, *light, 0.1 * sea, 0.05 * sea], axis=1)


TOY = dyhel.CustomPdf(toy_xf, lambda q: 0.118, "toy")


def assert_agree(a, b):
    assert np.all(np.abs(a.sigma - b.sigma) <= a.error + b.error + 1e-13 * np.abs(a.sigma))


def test_keywords_give_what_the_program_gives():
    Path("card.yaml").write_text(
        "{boson: W-, sqrt_s: 13000, bins: {m: [50, 150], qt: [20, 30]}, variations: {scales: 7}}"
    )
    options = ["--set", "electroweak.ckm.ud=0.9", "--set", "precision=1e-3", "-o", "program.csv"]
    subprocess.run(["dyhel", "run", "card.yaml", *options], check=True)
    changes = {"electroweak": {"ckm": {"ud": np.float64(0.9)}}, "precision": 1e-3}
    bins = {"m": (50, 150), "qt": np.array([20, 30])}
    for result in (
        dyhel.run(Path("card.yaml"), **changes),
        dyhel.run(boson="W-", sqrt_s=13000, bins=bins, variations={"scales": 7}, **changes),
    ):
        result.write("python.csv")
        assert Path("python.csv").read_text() == Path("program.csv").read_text()


@pytest.mark.parametrize("ending", ["txt", "csv", "json", "uhi.json", "hepdata", "dyturbo"])
def test_a_run_repeats_from_its_own_file(ending):
    first = dyhel.run(LO, variations={"electroweak": {"sin2": [0.23]}}, convention="lhc")
    first.write(f"first.{ending}")
    assert str(dyhel.run(f"first.{ending}", threads=1)) == str(first)
    assert first.variations == ("central", "sin2=0.23")


def test_a_mapping_changes_only_what_it_names():
    result = dyhel.run(dyhel.run(LO), bins={"qt": [20, 50]})
    assert [list(edges) for edges in result.edges.values()] == [[80, 100], [0, 1], [20, 50]]
    assert_agree(result, dyhel.run(LO).rebin(qt=[20, 50]))


def test_a_point_with_custom_densities_matches_the_reference():
    lines = (ROOT / "tests/data/points.csv").read_text().splitlines()
    table = csv.DictReader(line for line in lines if not line.startswith("#"))
    row = next(r for r in table if (r["pdf"], r["term"], r["channel"]) == ("toy", "lo", "qg"))
    place = {key: float(row[key]) for key in ("sqrt_s", "m", "qt", "y")}
    scales = {key: float(row[key]) for key in ("mu_r", "mu_f")}
    choices = {"order": "lo", "channel": "qg", "convention": "fixed", "scales": scales}
    result = dyhel.point(boson=row["boson"], pdf=TOY, **place, **choices)
    expected = [float(row[f"sigma_{helicity}"]) for helicity in dyhel.HELICITIES]
    assert result.sigma.dims == ("variation", "helicity")
    assert_allclose(result.sigma[0], expected, atol=2e-5 * expected[0])
    assert (result.info["pdf"], result.info["units"]) == ("toy", "pb/GeV^2")
    assert 'pdf: "toy"' in result.card


def run_with_neopdf(folder, name, member):
    """In a process of its own: neopdf keeps to the first folder that it is given, and tries to
    download any set that is not there."""
    assert (folder / name / f"{name}_{member:04}.dat").is_file()
    script = f"""
import dyhel, neopdf.pdf
pdf = neopdf.pdf.PDF.mkPDF({name!r}, {member})
dyhel.run({CARD}, pdf=pdf).write("both.json")
dyhel.run({LO}, pdf=["dyhel_demo", pdf]).write("second.json")
"""
    environment = {**os.environ, "NEOPDF_DATA_PATH": str(folder)}
    subprocess.run([sys.executable, "-c", script], env=environment, check=True)
    return dyhel.read("both.json"), dyhel.read("second.json")


def test_neopdf_gives_what_the_bundled_grid_gives():
    shutil.copytree(ROOT / "data/dyhel_demo", "dyhel_demo")
    both, second = run_with_neopdf(Path.cwd(), "dyhel_demo", 0)
    assert_agree(both, dyhel.run(CARD))
    assert_agree(second, dyhel.run(LO))


def test_neopdf_gives_what_a_published_grid_gives(monkeypatch):
    folder = shared("pdfsets/CT18NNLO").parent
    monkeypatch.setenv("LHAPDF_DATA_PATH", str(folder))
    both, second = run_with_neopdf(folder, "CT18NNLO", 3)
    assert 'pdf: "CT18NNLO/3"' in both.card
    assert_agree(both, dyhel.run(both))
    assert_agree(second, dyhel.run(LO, pdf=["dyhel_demo", "CT18NNLO/3"]))


def test_none_is_the_bundled_set_beside_an_object():
    results = [dyhel.point(LO, 91, 30, 1, pdf=[name, TOY]) for name in (None, "dyhel_demo")]
    assert_array_equal(results[0].sigma, results[1].sigma)


def test_an_object_with_lhapdfs_methods():
    class Member:
        def xfxQ(self, pid, x, q):
            return toy_xf(np.array([x]), q)[0, dyhel.PARTONS.index(pid)]

        def alphasQ(self, q):
            return 0.118

    results = [dyhel.point(LO, 91, 30, 1, pdf=pdf) for pdf in (Member(), TOY)]
    assert_allclose(results[0].sigma, results[1].sigma, rtol=1e-12)


@pytest.mark.parametrize(
    ("xf", "cause"),
    [
        (lambda x, q: 1 / 0, ZeroDivisionError),
        (lambda x, q: np.ones(11), ValueError),
        (lambda x, q: toy_xf(x, q) * np.nan, type(None)),
    ],
)
def test_a_failing_callback_is_the_cause(xf, cause):
    with pytest.raises(dyhel.CallbackError) as caught:
        dyhel.run(LO, pdf=dyhel.CustomPdf(xf, TOY.alphas))
    assert type(caught.value.__cause__) is cause


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"sqrts": 8000}, "sqrt_s"),
        ({"bins": {"qt": [30, 20]}}, r"bins\.qt"),
        ({"bins": {"y": [0, 1], "abs_y": [0, 1]}}, "keep one of them"),
        ({"pdf": "NoSuchSet"}, "NoSuchSet"),
        ({"pdf": object()}, "pdf: a card cannot hold a value of type object"),
        ({"pdf": [TOY, 3]}, "pdf: expected the name of a set or a PDF object, not int"),
        ({"threads": 2**32 + 1}, "threads"),
    ],
)
def test_bad_settings_are_exceptions(settings, message):
    with pytest.raises(dyhel.Error, match=message):
        dyhel.run(LO, **settings)


def test_notes_are_warnings():
    with pytest.warns(dyhel.Note, match="demonstration set") as caught:
        assert dyhel.run(LO).info["pdf_demonstration"] == "true"
    assert caught[0].filename == __file__


def test_a_missed_precision_is_a_warning():
    with pytest.warns(dyhel.PrecisionWarning, match="precision"):
        result = dyhel.point(LO, 91, 30, 1, precision=1e-20)
    assert not result.precision_met


def test_a_fit_follows_its_inputs():
    fit = dyhel.Fit(CARD)
    assert_agree(fit.evaluate(), dyhel.run(CARD))
    changes = {"sin2": 0.24, "mz": 91.0}
    assert_agree(fit.evaluate(**changes), dyhel.run(CARD, electroweak=changes))
    assert_agree(fit.evaluate(pdf=TOY), dyhel.run(CARD, electroweak=changes, pdf=TOY))
    before = fit.evaluate()
    with pytest.raises(dyhel.InputError, match="sin3"):
        fit.evaluate(sin3=0.2)
    with pytest.raises(dyhel.CallbackError):
        fit.evaluate(pdf=dyhel.CustomPdf(lambda x, q: 1 / 0, TOY.alphas))
    assert_agree(fit.evaluate(pdf=TOY), before)


def test_a_fit_takes_other_members(monkeypatch):
    monkeypatch.setenv("LHAPDF_DATA_PATH", str(shared("pdfsets/CT18NNLO").parent))
    member = dyhel.Fit(LO, pdf="CT18NNLO").evaluate(member=7)
    assert_agree(member, dyhel.run(LO, pdf="CT18NNLO/7"))


def test_progress_can_cancel_and_ends_at_one():
    def stop(fraction):
        raise StopIteration

    with pytest.raises(StopIteration):
        dyhel.run(ENDLESS, progress=stop)
    seen = []
    dyhel.run(LO, progress=seen.append)
    assert seen[-1] == 1


def test_python_goes_on_during_a_run_and_ctrl_c_ends_it():
    """The run would take hours, and the signal comes from a thread that needs the GIL."""

    def interrupt():
        time.sleep(0.3)
        os.kill(os.getpid(), signal.SIGINT)

    earlier = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        threading.Thread(target=interrupt).start()
        with pytest.raises(KeyboardInterrupt):
            dyhel.run(ENDLESS)
    finally:
        signal.signal(signal.SIGINT, earlier)
    for thread in threading.enumerate():
        if thread.name == "dyhel":
            thread.join(10)
            assert not thread.is_alive()
    assert_array_equal(dyhel.run(LO).sigma, dyhel.run(LO, threads=1).sigma)
