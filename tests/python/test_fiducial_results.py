"""Results with cuts or bins in the leptons, or with open bins in qT, in every format."""

import csv
import json
import math
import pickle
import subprocess
from pathlib import Path

import hist
import numpy as np
import pytest
import uhi.io.json
import uhi.schema
import yaml
from numpy.testing import assert_allclose, assert_array_equal
from support import MEMBERS, ROOT, SCALES, assert_valid_submission, sample

import dyhel

pytestmark = pytest.mark.usefixtures("scratch")

SHARES = [f"sigma_{helicity}" for helicity in dyhel.HELICITIES]
LEPTONS = {
    "cuts alone": {},
    "one axis": {"phi_star": (0, 0.1, math.inf)},
    "two axes": {"lepton_pt": (26, 30, 35, math.inf), "lepton_eta": (-math.inf, 0, 2.4)},
}


def positive(values):
    values[..., 0] += 6
    return values


def fiducial(leptons):
    return sample(SCALES + MEMBERS, qt=(0, 10, math.inf), leptons=leptons, sigma=positive)


@pytest.fixture(params=LEPTONS)
def result(request, scratch):
    return fiducial(LEPTONS[request.param])


def test_sigma_is_the_sum_of_the_shares(result):
    assert result.is_fiducial
    assert result.sigma.dims == ("variation", *result.edges, "helicity")
    assert_allclose(result.values("sigma", 2), result.sigma[2].sum(axis=-1), rtol=1e-14)
    assert_array_equal(result.errors("sigma", 2), result.error[2, ..., 0])
    scales = result.sigma[:7].sum(axis=-1)
    assert_allclose(result.band("sigma"), [scales.min(axis=0), scales.max(axis=0)], rtol=1e-14)
    for ask in (lambda: result.A, lambda: result.band("A0-A2"), lambda: result.errors("A4")):
        with pytest.raises(dyhel.InputError, match="has no A"):
            ask()
    with pytest.raises(dyhel.InputError, match="run again with convention: lhc"):
        result.convert("lhc")


def test_without_leptons_sigma_is_the_unpolarised_one():
    result = sample(SCALES)
    assert not result.is_fiducial
    assert_array_equal(result.values("sigma"), result.values("sigma_UL"))
    assert_array_equal(result.errors("sigma"), result.errors("sigma_UL"))
    assert_array_equal(result.band("sigma"), result.band("sigma_UL"))


@pytest.mark.parametrize("kind", ["scale", "pdf", "pdf_symmetric"])
def test_the_band_of_derived_numbers(kind):
    result = sample(SCALES + MEMBERS)
    assert_array_equal(result.band_of(result.A[..., 4], kind), result.band("A4", kind))
    with pytest.raises(dyhel.InputError, match="2 rows for 11 variations"):
        result.band_of([1, 2], kind)
    with pytest.raises(dyhel.InputError, match="member=4 is not finite"):
        result.band_of([1] * 10 + [math.nan], kind)


def test_csv_has_the_promised_columns(result):
    result.write("r.csv")
    text = Path("r.csv").read_text()
    assert "# format_version: 2\n# fiducial: true\n" in text
    header, *rows = csv.reader(line for line in text.splitlines() if not line.startswith("#"))
    places = [f"{axis}_{end}" for axis in result.edges for end in ("lo", "hi")]
    errors = [name.replace("sigma", "error") for name in SHARES]
    assert header == ["variation", *places, "sigma", "error", *SHARES, *errors]
    columns = dict(zip(header[1:], np.array([row[1:] for row in rows], float).T, strict=True))
    lows = np.meshgrid(*(edges[:-1] for edges in result.edges.values()), indexing="ij")
    bins = lows[0].size
    for axis, low in zip(result.edges, lows, strict=True):
        assert_array_equal(columns[f"{axis}_lo"][-bins:], low.ravel())
    assert_array_equal(columns["sigma"][:bins], np.ravel(result.values("sigma")))
    assert_array_equal(columns["error"][:bins], np.ravel(result.errors("sigma")))
    assert_array_equal(columns["sigma_4"], np.ravel(result.sigma[..., 5]))


def test_they_read_back(result):
    result.write("r.csv")
    result.write("r.json")
    for copy in dyhel.read("r.csv"), dyhel.read("r.json"), pickle.loads(pickle.dumps(result)):
        assert copy.is_fiducial
        assert {a: list(e) for a, e in copy.edges.items()} == {
            a: list(e) for a, e in result.edges.items()
        }
        assert_array_equal(copy.sigma, result.sigma)
        assert_array_equal(copy.error, result.error)
    content = json.loads(Path("r.json").read_text(), parse_constant=pytest.fail)
    assert list(content["central"]) == list(content["bands"]["pdf"]) == ["sigma", *SHARES]
    low = np.ravel(result.band("sigma", "pdf").low)
    assert_array_equal(content["bands"]["pdf"]["sigma"]["low"], low)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("lepton_eta_lo", "eta_lo", "there is no axis called eta"),
        ("lepton_pt_lo", "mt_lo", "comes twice, or out of turn"),
        ("# fiducial: true\n", "", "expected the header"),
        ("# fiducial: true", "# fiducial: yes", "fiducial must be true or false"),
        (",26,", ",-26,", "the edges of lepton_pt are out of range"),
    ],
)
def test_damage_is_named(old, new, message):
    fiducial(LEPTONS["two axes"]).write("r.csv")
    Path("r.csv").write_text(Path("r.csv").read_text().replace(old, new))
    with pytest.raises(dyhel.InputError, match=message):
        dyhel.read("r.csv")


def test_rebinning_sums_along_any_axis():
    result = fiducial(LEPTONS["two axes"])
    merged = result.rebin(lepton_pt=[30, math.inf], qt=[0, math.inf])
    assert_allclose(merged.sigma[:, :, :, 0, 0], result.sigma[:, :, :, :, 1:].sum(axis=(3, 4)))
    assert_array_equal(result.rebin(lepton_eta=[0, 2.4]).error, result.error[..., 1:, :])
    with pytest.raises(dyhel.InputError, match="lepton_pt = 31 is not an edge"):
        result.rebin(lepton_pt=[26, 31])
    with pytest.raises(dyhel.InputError, match="there is no axis mt"):
        result.rebin(mt=[0, 1])


def test_they_load_as_histograms(result):
    result.write("r.uhi.json")
    text = Path("r.uhi.json").read_text()
    uhi.schema.validate(json.loads(text, parse_constant=pytest.fail))
    loaded = hist.Hist(json.loads(text, object_hook=uhi.io.json.object_hook))
    assert loaded.axes.label == result.to_hist().axes.label
    assert loaded.axes["qt"].edges[-1] > float(result.info["sqrt_s"]) / 2
    for histogram in loaded, result.to_hist():
        assert histogram.axes.name == result.sigma.dims
        summed = histogram[{"variation": "central", "helicity": sum}]
        assert_allclose(summed.values(), result.values("sigma"), rtol=1e-14)


def test_hepdata_validates(result):
    result.write("r.hepdata")
    assert_valid_submission("r.hepdata")
    table = yaml.safe_load(Path("r.hepdata/sigma.yaml").read_text())
    names = [axis["header"]["name"] for axis in table["independent_variables"]]
    assert names[3:] == list(result.edges)[3:]
    rows = table["dependent_variables"][0]["values"]
    assert [row["value"] for row in rows] == list(np.ravel(result.values("sigma")))
    highs = [row["value"] + row["errors"][1]["asymerror"]["plus"] for row in rows]
    assert_allclose(highs, np.ravel(result.band("sigma").high))
    assert not Path("r.hepdata/A0.yaml").exists()


def test_dyturbo_table():
    result = fiducial(LEPTONS["two axes"])
    result.write("r.dyturbo")
    path = Path("r.dyturbo/central_sigma.txt")
    assert path.read_text().startswith("#ylo yhi qTlo qThi lepton_ptlo lepton_pthi lepton_etalo")
    *rows, total = np.loadtxt(path)
    assert_array_equal([row[-2] for row in rows], 1000 * np.ravel(result.values("sigma")))
    assert list(total[:-2]) == [0, 2, 0, math.inf, 26, math.inf, -math.inf, 2.4]


def test_flags_follow_the_sum_and_name_the_lepton_bins():
    def one_negative(values):
        values[:, 0, 0, 0, 1, 3] = -50
        return positive(values)

    axes = {"y": (0, 1), "qt": (0, math.inf), "leptons": {"lepton_pt": (26, 30, 35)}}
    result = sample(**axes, sigma=one_negative, convention="fixed").rebin(y=(0, 1))
    flags = {name: np.ravel(mask).tolist() for name, mask in result.flags().items() if mask.any()}
    assert flags == {"negative": [False, True]}
    assert any("sigma is below zero in the bin 30 < lepton_pt < 35" in n for n in result.notes)


@pytest.mark.parametrize("qt", [(0, math.inf), (0, 10, math.inf)])
def test_open_bins_in_qt_go_through_every_format(qt):
    result = sample(SCALES, y=(-math.inf, math.inf), qt=qt)
    for ending in "txt", "csv", "json", "uhi.json", "hepdata", "dyturbo":
        result.write(f"r.{ending}")
    assert "# format_version: 1\n" in Path("r.csv").read_text()
    assert_valid_submission("r.hepdata")
    uhi.schema.validate(json.loads(Path("r.uhi.json").read_text(), parse_constant=pytest.fail))
    for ending in "csv", "json":
        assert tuple(dyhel.read(f"r.{ending}").edges["qt"]) == qt


def test_frozen_files_still_open():
    frozen = ROOT / "tests/frozen"
    copies = [dyhel.read(frozen / f"version2.{ending}") for ending in ("csv", "json")]
    for copy in copies:
        assert list(copy.edges) == ["m", "y", "qt", "lepton_pt", "lepton_eta"]
        assert copy.values("sigma")[0, 0, 0, 0, 1] == 752.7390263886043
        assert_array_equal(copy.sigma, copies[0].sigma)
        assert "lepton_pt: [26, .inf]" in copy.rebin(lepton_pt=[26, math.inf]).card
    for ending in "csv", "json", "uhi.json", "txt":
        card = subprocess.check_output(["dyhel", "convert", frozen / f"version2.{ending}"])
        assert yaml.safe_load(card)["cuts"]["mt"] == [40, math.inf]
