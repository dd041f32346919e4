"""Results that mislead get a warning that names the bins, and a flag in every file."""

import csv
import json
import subprocess
import warnings
from pathlib import Path

import numpy as np
import pytest
import yaml
from hepdata_validator.full_submission_validator import FullSubmissionValidator
from support import ROOT, sample, shared

import dyhel

pytestmark = pytest.mark.usefixtures("scratch")


def run(name, **settings):
    """The result of one of the stored cards, whose notes must all have been raised as warnings."""
    with warnings.catch_warnings(record=True) as raised:
        warnings.simplefilter("always")
        pdf = shared("pdfsets/CT18NNLO")
        result = dyhel.run(ROOT / f"tests/data/cards/{name}.yaml", pdf=pdf, threads=1, **settings)
    assert tuple(str(warning.message) for warning in raised) == result.notes
    return result


def flagged(result):
    masks = result.flags().items()
    return {name: np.flatnonzero(mask).tolist() for name, mask in masks if mask.any()}


def test_proton_antiproton_needs_the_fixed_convention():
    cancelled, fixed = run("ppbar"), run("ppbar", convention="fixed")
    (note,) = cancelled.notes
    assert "cancels A1, A4, A5 and A7" in note and "Set convention: fixed" in note
    assert flagged(cancelled) == {"cancelled": [0]}
    assert fixed.values("A4").item() == pytest.approx(0.1456, abs=5e-5)
    assert fixed.notes == () and flagged(fixed) == {}


def test_a_negative_cross_section_is_named():
    result = run("negative")
    assert result.values("sigma_UL")[0, 0, 0] == pytest.approx(-357, abs=1)
    (note,) = result.notes
    assert "in the bin 0.5 < qT < 1. Fixed order has broken down" in note
    assert flagged(result) == {"negative": [0]}


def test_bins_under_the_floor_are_named_only_if_inaccurate():
    result = run("floor")
    errors = np.max([np.ravel(result.errors(f"A{i}")) for i in range(8)], axis=0)
    bins = flagged(result).get("unresolved", [])
    assert set(np.flatnonzero(errors > 3e-3)) <= set(bins) <= set(np.flatnonzero(errors > 1e-3))
    assert 5 in bins and "3.27 < |y| < 3.38, 284 < qT < 365" in result.notes[0]
    accurate = run("floor", order="lo", bins={"abs_y": [3.15, 3.27], "qt": [10, 230, 284]})
    small, large = np.sort(np.ravel(accurate.values("sigma_UL")))
    assert small < 1e-6 * large and accurate.notes == ()


@pytest.fixture
def negative():
    def turn(values):
        values[0, 0, 1, 0, 0] *= -1
        return values

    return sample(["member=1"], sigma=turn, beams="p pbar", y=(-1, 1, 2))


def test_the_csv_has_a_column_of_flags_and_reads_back(negative):
    negative.write("r.csv")
    rows = csv.DictReader(row for row in Path("r.csv").read_text().splitlines() if row[0] != "#")
    assert "".join(row["flags"] for row in rows) == "444100" + "444000"
    assert flagged(dyhel.read("r.csv")) == {"negative": [3], "cancelled": [0, 1, 2]}
    assert not negative.flags("member=1")["negative"].any()


def test_every_other_format_has_the_flags(negative):
    for ending in ["txt", "json", "uhi.json", "hepdata", "dyturbo"]:
        negative.write(f"r.{ending}")
    central, member = json.loads(Path("r.json").read_text())["variations"]
    assert central["flags"] == {"negative": [3], "cancelled": [0, 1, 2]}
    assert member["flags"] == {"cancelled": [0, 1, 2]}
    metadata = json.loads(Path("r.uhi.json").read_text())["metadata"]
    assert (metadata["negative_bins"], metadata["cancelled_bins"]) == ("3", "0 1 2")
    assert "\n# negative_bins: 3\n" in Path("r.dyturbo/central_sigma_4.txt").read_text()
    assert Path("r.txt").read_text().count("  negative\n") == 2
    column = yaml.safe_load(Path("r.hepdata/A4.yaml").read_text())["dependent_variables"][1]
    assert [cell["value"] for cell in column["values"]][2:5] == ["cancelled", "negative", "-"]
    assert FullSubmissionValidator(autoload_remote_schemas=False).validate(directory="r.hepdata")


def test_under_lepton_cuts_only_the_decay_angles_cancel():
    for axis, bins in [("lepton_pt", {}), ("cos_theta", {"cancelled": [0]})]:
        card = f"bins:\n  {axis}: [0, 1]\n"
        result = sample(qt=(2, 5), y=(-1, 1), leptons={axis: (0, 1)}, beams="p pbar", card=card)
        assert flagged(result).get("cancelled") == bins.get("cancelled")


def test_quiet_does_not_hide_the_warning():
    card = "{boson: Z, sqrt_s: 1960, beams: [p, pbar], order: lo, bins: {m: [80, 99], qt: [9, 20]}}"
    Path("card.yaml").write_text(card)
    done = subprocess.run(["dyhel", "run", "card.yaml", "-q"], capture_output=True, text=True)
    assert done.returncode == 0 and "dyhel: warning: cancelled: " in done.stderr
