"""Whole runs with sets as they are found in the wild. test_pdf_files.c covers the reader itself."""

import re
import shutil
import warnings
from pathlib import Path

import pytest
from support import ROOT, shared

import dyhel

SETS = ROOT / "tests/data/pdf"
CARD = {"boson": "Z", "sqrt_s": 13000, "bins": {"m": [80, 100], "qt": [20, 50]}}

pytestmark = [pytest.mark.usefixtures("scratch"), pytest.mark.filterwarnings("error")]


def sigma(pdf, **settings):
    return dyhel.run(CARD, pdf=pdf, threads=1, **settings).values("sigma_UL").item()


def edited(source, add="", drop=(), rows=lambda text: text):
    """Member 0 of a set as ./edited, with lines added to its .info file and keys dropped."""
    Path("edited").mkdir(exist_ok=True)
    lines = (source / f"{source.name}.info").read_text().splitlines(keepends=True)
    kept = "".join(line for line in lines if not line.startswith(tuple(drop)))
    Path("edited/edited.info").write_text(kept + add)
    member = (source / f"{source.name}_0000.dat").read_text()
    Path("edited/edited_0000.dat").write_text(rows(member))
    return "./edited"


@pytest.mark.parametrize(
    ("name", "expected"), [("threshold_repeated", 238.182), ("gluon_twice", 238.228)]
)
def test_sets_with_repeated_knots_and_columns(name, expected):
    assert sigma(str(SETS / name)) == pytest.approx(expected, abs=1e-3)


def test_a_set_without_partons_is_refused():
    with pytest.raises(dyhel.Error, match="no column is a quark or the gluon"):
        sigma(str(SETS / "no_partons"))
    zeros = edited(SETS / "gluon_twice", rows=lambda text: re.sub(r"\d\.\d{5}e.\d\d", "0", text))
    with pytest.raises(dyhel.Error, match="the gluon and of all quarks are zero"):
        sigma(zeros)


def without_bottom_columns(text):
    return text.replace("-5 -4 -3 -2 -1 0 1 2 3 4 5 21", "-6 -4 -3 -2 -1 0 1 2 3 4 6 21")


def with_zero_antibottom(text):
    return re.sub(r"(?m)^\d\.\d{5}e.\d\d", "0", text)


@pytest.mark.parametrize(
    ("edit", "words"),
    [
        ({"rows": without_bottom_columns}, "has no density for b, bbar, but"),
        ({"rows": with_zero_antibottom}, "has no density for bbar, but"),
        ({"add": "NumFlavors: 4\n"}, "has only 4 flavours"),
        ({"add": "NumMembers: many\n"}, "has no valid NumMembers"),
        ({"add": "AlphaS_Lambda5: 0.226\n", "drop": ["AlphaS_Type"]}, "names no AlphaS_Type"),
    ],
)
def test_doubtful_sets_are_warned_of_wherever_they_are_used(edit, words):
    doubtful, sound = edited(SETS / "gluon_twice", **edit), str(SETS / "gluon_twice")
    card = CARD | {"order": "lo"}
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        results = [
            dyhel.run(card, pdf=doubtful),
            dyhel.run(card, pdf=[sound, doubtful]),
            dyhel.run(card, pdf=sound, variations={"pdf_sets": [doubtful]}),
            dyhel.Fit(card, pdf=doubtful).evaluate(),
        ]
    for result in results:
        assert len(result.notes) == 1
        assert f"the PDF set edited {words}" in result.notes[0]


def test_a_number_names_a_set(monkeypatch):
    shutil.copytree(SETS / "gluon_twice", "sets/gluon_twice")
    Path("sets/pdfsets.index").write_text("990000 gluon_twice 1\n")
    monkeypatch.setenv("LHAPDF_DATA_PATH", "sets")
    assert sigma(990000, order="lo") == sigma("gluon_twice", order="lo")


def test_a_bad_confidence_level_only_refuses_the_band():
    name = edited(SETS / "gluon_twice", "NumMembers: 3\nErrorType: hessian\nErrorConfLevel: 0.9%\n")
    for member in (1, 2):
        shutil.copy("edited/edited_0000.dat", f"edited/edited_000{member}.dat")
    dyhel.run(CARD, pdf=name, order="lo", variations={"pdf_members": "all"}).write("result.json")
    with pytest.raises(dyhel.Error, match="ErrorConfLevel of edited is not between"):
        dyhel.read("result.json").band("sigma_UL", "pdf")


@pytest.mark.parametrize(
    "edit",
    [
        {"add": "QMax: 1e7\nErrorConfLevel: 0\n\t\nNumFlavors: -1\n---\nfree: [text\n"},
        {"drop": ["MUp", "MDown", "MStrange", "MCharm", "MBottom", "MTop"]},
    ],
)
def test_a_published_set_with_odd_keys_gives_its_usual_result(edit):
    source = shared("pdfsets/CT18NNLO")
    usual = sigma(str(source), order="lo")
    assert sigma(edited(source, **edit), order="lo") == pytest.approx(usual, rel=1e-5)
