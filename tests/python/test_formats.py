"""Each output format, read by the reader that it is meant for."""

import csv
import json
import math
from pathlib import Path

import hist
import numpy as np
import pytest
import uhi.io.json
import uhi.schema
import yaml
from numpy.testing import assert_allclose, assert_array_equal
from support import MEMBERS, SCALES, THOROUGH, assert_valid_submission, sample

import dyhel

pytestmark = pytest.mark.usefixtures("scratch")

AWKWARD = "a, \"b\" #c: 'é' \\ [x] ../😀"
HELICITY_COLUMNS = (
    "sigma_UL,sigma_0,sigma_1,sigma_2,sigma_3,sigma_4,sigma_5,sigma_6,sigma_7,"
    "A0,A1,A2,A3,A4,A5,A6,A7,"
    "error_UL,error_0,error_1,error_2,error_3,error_4,error_5,error_6,error_7"
)


def extremes(values):
    values[:, 0, 0, 0] = 0
    values[:, 0, 0, 1] *= 1e-7
    return values


@pytest.fixture
def usual():
    return sample(SCALES + MEMBERS, m=(80, 90, 100))


@pytest.fixture
def awkward():
    """Infinite edges, an empty bin, tiny numbers and text that could break a format."""
    texts = {"pdf": AWKWARD, "notes": [AWKWARD, "two\nlines"]}
    return sample([f"pdf={AWKWARD}", "member=1"], y=(-math.inf, math.inf), sigma=extremes, **texts)


@pytest.fixture
def point():
    return sample(SCALES, m=(91, 91), y=(-1, -1), qt=(30, 30), point=True, units="pb/GeV^2")


@pytest.fixture(params=["usual", "awkward", "point"])
def result(request, scratch):
    return request.getfixturevalue(request.param)


def strict_json(path, **options):
    return json.loads(Path(path).read_text(), parse_constant=pytest.fail, **options)


def test_csv_has_the_promised_rows_and_columns(result):
    result.write("r.csv")
    lines = [line for line in Path("r.csv").read_text().splitlines() if not line.startswith("#")]
    place = "m,qt,y" if result.is_point else "m_lo,m_hi,y_lo,y_hi,qt_lo,qt_hi"
    assert lines[0] == f"variation,{place},{HELICITY_COLUMNS}"
    rows = list(csv.reader(lines[1:]))
    bins = result.values("A0").size
    assert [row[0] for row in rows] == [name for name in result.variations for _ in range(bins)]
    numbers = np.array([row[1:] for row in rows], dtype=float)
    expected = np.concatenate([result.sigma, result.A, result.error], axis=-1)
    assert_array_equal(numbers[:, -26:], expected.reshape(-1, 26))
    last = [91, 30, -1] if result.is_point else [e for a in result.edges.values() for e in a[-2:]]
    assert list(numbers[-1, :-26]) == last


def test_json_carries_the_record_and_the_bands(usual):
    usual.write("r.json")
    content = strict_json("r.json")
    assert (content["format_version"], content["units"], content["pdf"]) == (1, "pb", "Sample")
    assert yaml.safe_load(content["card"])["boson"] == content["boson"]
    assert list(content["bands"]) == ["scale", "scale_uncorrelated", "pdf", "pdf_symmetric"]
    for name in dyhel.QUANTITIES:
        assert_array_equal(content["central"][name], np.ravel(usual.values(name)))
        for kind, band in content["bands"].items():
            ends = [band[name]["low"], band[name]["high"]]
            assert_array_equal(ends, np.reshape(usual.band(name, kind), (2, -1)))


def test_json_stays_valid(awkward):
    awkward.write("r.json")
    content = strict_json("r.json")
    assert content["edges"]["y"] == ["-inf", "inf"]
    assert content["notes"] == [AWKWARD, "two\nlines"]
    assert content["variations"][1]["name"] == f"pdf={AWKWARD}"
    assert content["central"]["A4"][0] == 0
    assert "lacks 3 of them" in content["bands"]["pdf"]["left_out"]


def test_uhi_loads_as_a_histogram(result):
    result.write("r.uhi.json")
    uhi.schema.validate(strict_json("r.uhi.json"))
    content = strict_json("r.uhi.json", object_hook=uhi.io.json.object_hook)
    assert content["metadata"]["card"] == result.card
    assert content["metadata"]["pdf"] == result.info["pdf"]
    for histogram in hist.Hist(content), result.to_hist():
        assert histogram.axes.name == result.sigma.dims
        assert list(histogram.axes["helicity"]) == list(range(-1, 8))
        assert tuple(histogram.axes["variation"]) == result.variations
        assert_array_equal(histogram.values(), result.sigma)
        assert_array_equal(histogram.variances(), result.error**2)
        if not result.is_point:
            assert_array_equal(histogram.axes["qt"].edges, result.edges["qt"])
            unpolarised = histogram[{"variation": "central", "helicity": hist.loc(-1)}]
            assert_array_equal(unpolarised.values(), result.values("sigma_UL"))


def test_uhi_ends_rapidity_beyond_the_kinematic_limit(awkward):
    awkward.write("r.uhi.json")
    low, high = strict_json("r.uhi.json")["axes"][2]["edges"]
    limit = math.log(float(awkward.info["sqrt_s"]) / 80)
    assert limit < high == -low <= limit + 1


def test_hepdata_validates(result):
    result.write("r.hepdata")
    assert_valid_submission("r.hepdata")
    index, *entries = yaml.safe_load_all(Path("r.hepdata/submission.yaml").read_text())
    assert "convention: paper" in index["comment"]
    assert tuple(entry["name"] for entry in entries) == dyhel.QUANTITIES
    for name in "sigma_UL", "A4":
        column = yaml.safe_load(Path(f"r.hepdata/{name}.yaml").read_text())["dependent_variables"]
        assert [row["value"] for row in column[0]["values"]] == list(np.ravel(result.values(name)))
        assert {"name": "pdf", "value": result.info["pdf"]} in column[0]["qualifiers"]
    assert_array_equal(dyhel.read("r.hepdata/variations.csv").sigma, result.sigma)


def test_hepdata_errors_are_the_bands(usual):
    usual.write("r.hepdata")
    table = yaml.safe_load(Path("r.hepdata/A0.yaml").read_text())
    place = [axis["values"][4] for axis in table["independent_variables"]]
    assert place == [{"low": 80, "high": 90}, {"low": 1, "high": 2}, {"low": 5, "high": 10}]
    row = table["dependent_variables"][0]["values"][4]
    integration, *bands = row["errors"]
    assert integration["symerror"] == usual.errors("A0")[0, 1, 1]
    for band in bands:
        ends = [row["value"] + band["asymerror"][side] for side in ("minus", "plus")]
        assert_allclose(ends, [end[0, 1, 1] for end in usual.band("A0", band["label"].lower())])
    assert [band["label"] for band in bands] == ["scale", "PDF"]


@pytest.mark.skipif(not THOROUGH, reason="set DYHEL_THOROUGH=1")
def test_hepdata_splits_large_tables():
    edges = (np.arange(1, 15003) / 7).tolist()
    with pytest.warns(dyhel.Note, match="HEPData takes 52 MB in all"):
        sample(SCALES + MEMBERS, y=(0, 1), qt=edges).write("r.hepdata")
    sizes = [path.stat().st_size for path in Path("r.hepdata").glob("*_part*.yaml")]
    assert len(sizes) == 2 * len(list(Path("r.hepdata").glob("*_part2.yaml"))) > 0
    assert max(sizes) < 10 * 2**20


@pytest.mark.parametrize(
    ("axes", "header"),
    [
        ({"m": (80, 90, 100)}, "#q2lo q2hi ylo yhi qTlo qThi PDF0  uncertainty"),
        ({}, "#ylo yhi qTlo qThi PDF0  uncertainty"),
        ({"y": (-math.inf, math.inf)}, "#qTlo qThi PDF0  uncertainty"),
    ],
)
def test_dyturbo_table(axes, header):
    result = sample(["member=1"], **axes)
    result.write("r.dyturbo")
    path = Path("r.dyturbo/member=1_sigma_4.txt")
    assert path.read_text().splitlines()[0] == header
    assert "# units: fb\n" in path.read_text()
    *rows, total = np.loadtxt(path)
    assert len(total) == len(header.split())
    expected = 1000 * np.ravel(result.values("sigma_4", "member=1"))
    assert_array_equal([row[-2] for row in rows], expected)
    assert_allclose(total[-4:-1], [2, 40, expected.sum()])
    assert list(rows[1][-4:-2]) == [5, 10]


def test_dyturbo_file_names_are_safe_and_distinct():
    sample(["pdf=../a", "pdf=..:a", "pdf=" + "long" * 100]).write("r.dyturbo")
    assert len(list(Path("r.dyturbo").iterdir())) == 4 * 9
    assert sorted(path.name for path in Path().iterdir()) == ["r.dyturbo", "sample.json"]
