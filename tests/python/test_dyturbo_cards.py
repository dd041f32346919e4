"""Whole runs of DYTurbo cards. tests/test_dyturbo_card.c has the translation key by key."""

import json
import subprocess
from pathlib import Path

import pytest
from support import ROOT, shared

CARDS = ROOT / "tests/data/cards"
NLO = 382.673  # sigma_UL in pb of the card that most of them vary


@pytest.fixture(autouse=True)
def pdf_sets(scratch, monkeypatch):
    monkeypatch.setenv("LHAPDF_DATA_PATH", str(shared("pdfsets")))


def run(card, *words, status=0):
    """The result file's content, and what went to standard error."""
    command = ["dyhel", "run", card, "--threads", "1", "-o", "r.json", *words]
    done = subprocess.run(command, capture_output=True, text=True, timeout=120)
    assert done.returncode == status, done.stderr
    return json.loads(Path("r.json").read_text()) if status == 0 else None, done.stderr


@pytest.mark.parametrize(
    ("name", "sigma", "tolerance"),
    [
        ("unprimed_order", 279.555, 0.03),
        ("order_vjet", 279.555, 0.03),
        ("beam2_set", 364.899, 0.04),
        ("keys_differ_by_case", NLO, 0.04),
        ("ewscheme3", 280.45, 0.07),  # DYTurbo's own value and error
    ],
)
def test_cross_sections(name, sigma, tolerance):
    result, _ = run(CARDS / f"{name}.in")
    assert result["central"]["sigma_UL"] == [pytest.approx(sigma, abs=tolerance)]
    assert not any("unknown" in note for note in result["notes"])


def test_a_nucleus_is_refused():
    _, said = run(CARDS / "nuclear_target.in", status=1)
    assert "nuclearpdf = true (line 15)" in said and "A2 = 208" in said


def test_lepton_bins_without_cuts_are_accounted_for():
    result, said = run(CARDS / "lepton_bins.in", "-q")
    assert "ptl_bins: without makecuts the leptons are integrated out" in said
    assert "qt_bins" not in said
    assert result["central"]["sigma_UL"] == [pytest.approx(NLO, abs=0.04)]


def test_member_0_is_the_centre_of_the_errors():
    result, said = run(CARDS / "errors_member.in", "--set", "variations.pdf_members=[3]")
    assert result["pdf_member"] == 0 and "member 0" in said
    central, third = result["variations"]
    assert third["name"] == "member=3" and third["sigma"] != central["sigma"]


def test_the_last_of_two_values_holds():
    result, said = run(CARDS / "repeated_key.in")
    assert "mu_r: 2\n" in result["card"] and "kmuren = 2 (line 14, after line 8)" in said


def test_an_unknown_key_is_not_hidden_and_is_recorded():
    Path("card.in").write_text((CARDS / "order_vjet.in").read_text() + "newphysics = true\n")
    result, said = run("card.in", "-q")
    (note,) = result["notes"]
    assert said == f"dyhel: warning: {note}\n" and note.endswith("newphysics (line 16)")


# The settings of the reference tables under lepton cuts, in DYTurbo's words.
FIDUCIAL = """
fixedorder_only = true; LHAPDFset = NNPDF40_nnlo_as_01180; relaccuracy = 1e-3; y_bins = [-9 9]
fmuren = 2; fmufac = 2; kmuren = 1; kmufac = 1; wmass = 80.379; zwidth = 2.4952; wwidth = 2.085
Vud = 0.97435; Vus = 0.22501; Vub = 0.003732; Vcd = 0.22487; Vcs = 0.97349; Vcb = 0.04183
makecuts = true
"""
VJET = "doBORN = false; doCT = false; order = 1; qt_bins = [10 300]; "


@pytest.mark.parametrize(
    ("keys", "sigma", "error"),
    [
        (VJET + "lptcut = 0; lepptcut = 40; lepycut = 1; alpptcut = 20", 103.710, 0.003),
        (
            VJET + "lycut = 1000; lcymax = 2.5; lfymin = 2.5; lfymax = 4.9; cthCSmax = 0",
            72.396,
            0.002,
        ),
        (
            VJET + "nproc = 1; m_bins = [50 150]; lptcut = 25; etmisscut = 25; mtcut = 40",
            1790.361,
            0.021,
        ),
        (VJET + "lptcut = 27; ptl_bins = [44 48]", 42.202, 0.005),
        ("order = 0; lptcut = 27; qt_bins = [0 13000]", 721.159, 0.004),
        ("order = 1; lptcut = 27; qt_bins = [0 13000]", 742.77, 0.04),
    ],
)
def test_lepton_cuts_give_the_reference_numbers(keys, sigma, error):
    Path("card.in").write_text((FIDUCIAL + keys).replace("; ", "\n"))
    result, _ = run("card.in")
    assert result["central"]["sigma"] == [pytest.approx(sigma, abs=4 * error + 1e-3 * sigma)]
