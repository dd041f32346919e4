"""HEPData's tables as they are downloaded."""

import contextlib
import math
import random
import warnings
from pathlib import Path

import numpy as np
import pytest
from support import ROOT, SCALES, THOROUGH, sample, shared

import dyhel
from dyhel import InputError
from dyhel.plot import Errors, Region, compare, parse_measurement, read_measurement
from dyhel.plot._hepdata.names import axis_named

pytestmark = pytest.mark.usefixtures("scratch")

SEEDS = ROOT / "fuzz/seeds/measurement"
YAML, CSV = ((SEEDS / f"spectrum.{ending}").read_text() for ending in ("yaml", "csv"))


def parse(text, column="muons", **choices):
    content = text if isinstance(text, bytes) else text.encode()
    return parse_measurement(content, "table", column=column, **choices)


def everything(data):
    return data, [(point.ranges, point.errors) for point in data.points]


def table(header, values=(0.4, 0.2), axis="PT", qualifiers=""):
    rows = ", ".join(f"{{value: {value}, errors: [{{symerror: 10%}}]}}" for value in values)
    return (
        f"independent_variables: [{{header: {{name: '{axis}'}}, values: "
        "[{low: 0, high: 1}, {low: 1, high: 4}]}]\n"
        f"dependent_variables: [{{header: {header}, qualifiers: [{qualifiers}], values: [{rows}]}}]"
    )


def test_a_spectrum_in_fb_per_gev_with_all_kinds_of_errors():
    data = parse(YAML)
    assert (data.axis, data.normalised, data.abs_y, data.sqrt_s) == ("qt", False, True, 13000)
    assert [point.qt for point in data.points] == [(2, 5), (10, 40)]  # the middle one is missing
    point = data.points[0]
    assert (point.coefficient, point.region) == ("sigma", Region((80, 100), (0, 2)))
    assert point.value == pytest.approx(6)
    down, up = math.hypot(0.09, 0.03), math.hypot(0.09, 0.12)
    assert point.errors == Errors(
        pytest.approx((math.hypot(down, 0.12, 0.06), math.hypot(up, 0.12, 0.06))),
        pytest.approx((down, up)),
        pytest.approx({"sys,lumi": 0.12, "sys,corr 1": -0.06}),
    )


SAME = {
    "CSV": CSV,
    "CSV with semicolons": CSV.replace(",", ";").replace(".", ",").replace("sys;", "sys,"),
    "CSV with tabs in the rows": "".join(
        line if line.startswith("#") else line.replace(",", "\t").replace('"sys\t', '"sys,')
        for line in CSV.splitlines(keepends=True)
    ),
    "CSV in UTF-16": CSV.replace("\n", "\r\n").encode("utf-16"),
    "padded CSV": CSV.replace("\n", ",,\n"),
    "a spreadsheet's error for a centre": CSV.replace("3.5,2,5,", "#DIV/0!,2,5,"),
    "byte-order mark": YAML.encode("utf-8-sig"),
    "CRLF": YAML.replace("\n", "\r\n"),
    "with an index": "name: Table 1\ndata_file: a.yaml\n---\n" + YAML,
    "TeV": YAML.replace("units: GEV}", "units: TEV}", 1)
    .replace("low: 2, high: 5", "low: 2e-3, high: 5e-3")
    .replace("low: 5, high: 10", "low: 5e-3, high: 1e-2")
    .replace("low: 10, high: 40", "value: 0.01-0.04"),
}


@pytest.mark.parametrize("form", SAME)
def test_other_forms_give_the_same(form):
    assert everything(parse(SAME[form])) == everything(parse(YAML))


def test_the_csv_download_of_a_coefficient():
    data = read_measurement(ROOT / "tests/data/hepdata_download.csv")
    assert [point[:4] for point in data.points] == [
        ("A0", Region(), (10, 20), 0.07),
        ("A0", Region(), (20, 35), 0.18),
    ]
    assert data.points[1].error == pytest.approx(math.hypot(0.004, 0.013))


@pytest.mark.parametrize("text", [YAML, CSV])
def test_several_columns_are_listed_to_choose_from(text):
    with pytest.raises(InputError, match=r"--data-column.*\n  1: .*electrons\n  2: .*muons$"):
        parse(text, column=None)
    with pytest.raises(InputError, match="'taus' fits none of the columns"):
        parse(text, column="taus")
    with pytest.raises(InputError, match="'SIG' fits 2 of the columns"):
        parse(text, column="SIG")
    assert parse(text, column=2) == parse(text) != parse(text, column="1")


def test_columns_for_different_rapidities_are_all_read():
    data = parse(YAML.replace("value: 0.0-2.0", "value: 2 < |y| < 3", 1), column=None)
    assert [region.y for region in data.regions] == [(2, 3), (0, 2)]
    assert data.unused_columns == ("K-factor",)


@pytest.mark.parametrize(
    ("header", "choices", "quantity", "values"),
    [
        ("{name: SIG, units: NB}", {}, "sigma", [400, 200]),
        ("{name: D(SIG)/DPT, units: PB/GEV}", {}, "sigma", [0.4, 0.6]),
        ("{name: 'Cross section', units: 'pb GeV$^{-1}$'}", {}, "sigma", [0.4, 0.6]),
        (r"{name: '$\frac{d\sigma}{dp_T}$', units: fb/TeV}", {}, "sigma", [4e-7, 6e-7]),
        (r"{name: '$\frac{1}{\sigma}\frac{d\sigma}{dq_T}$'}", {}, "sigma", [0.4, 0.6]),
        ("{name: (1/SIG)*D(SIG)/DPT}", {}, "sigma", [0.4, 0.6]),
        ("{name: '$A_{4}$'}", {}, "A4", [0.4, 0.2]),
        ("{name: 'A_0 - A_2'}", {}, "A0-A2", [0.4, 0.2]),
        ("{name: Data}", {"values": "fb", "per": "qt"}, "sigma", [4e-4, 6e-4]),
        ("{name: Data}", {"values": "A3"}, "A3", [0.4, 0.2]),
    ],
)
def test_what_a_column_holds(header, choices, quantity, values):
    data = parse(table(header), None, **choices)
    assert data.quantities == (quantity,)
    assert data.normalised == ("1" in header.split("units")[0])
    assert [point.value for point in data.points] == pytest.approx(values)
    assert [point.error for point in data.points] == pytest.approx(np.multiply(values, 0.1))


@pytest.mark.parametrize(
    ("name", "axis"),
    [
        ("PT(Z0)", "qt"),
        (r"$p_\mathrm{T}^{\ell\ell}$", "qt"),
        (r"$p^{Z}_{T}$", "qt"),
        (r"$p_{T}^{\mu}$", "lepton_pt"),
        ("ABS(YRAP(Z))", "abs_y"),
        (r"$|y_{\ell\ell}|$", "abs_y"),
        (r"$y^{W}$", "y"),
        ("ABS(ETARAP(MU))", "lepton_abs_eta"),
        (r"$\eta_\ell$", "lepton_eta"),
        ("M(MU+ MU-)", "m"),
        (r"$m_T^W$", "mt"),
        (r"Bin $\phi_{\eta}^{*}$", "phi_star"),
        ("φ*", "phi_star"),
        (r"$\cos\theta^*$", "cos_theta"),
        ("leading_pt", "leading_pt"),
        ("PT(JET)", None),
        ("ABS(PT)", None),
    ],
)
def test_the_names_of_axes(name, axis):
    assert axis_named(name) == axis


@pytest.mark.parametrize(
    ("text", "question"),
    [
        (table("{name: A0}", axis="X"), "which axis is 'X'.*--data-axes.*qt, lepton_pt"),
        (table("{name: Data}"), "what does the column 'Data' hold.*--data-values.*pb, fb"),
        (table("{name: Data, units: PB}"), "by which bin widths.*--data-per.*none, or some of qt"),
        (table("{name: DSIG/DYRAP, units: PB}", axis="ABS(YRAP)"), "twice the width"),
        (table("{name: D2SIG/DPT/DYRAP, units: PB/GEV}"), "by which bin widths"),
        (table("{name: 1/SIG DSIG/DPT}", (0.4, 0.6)), "add up to 1 as they stand"),
    ],
)
def test_an_ambiguous_table_is_asked_about(text, question):
    with pytest.raises(InputError, match=question):
        parse(text, None)


def test_widths_in_rapidity():
    folded = table("{name: DSIG/DYRAP, units: PB}", axis="ABS(YRAP)")
    assert parse(folded, None, per="abs_y").points[1].value == pytest.approx(0.6)
    assert parse(folded, None, per="y").points[1].value == pytest.approx(1.2)
    double = table("{name: D2SIG/DPT/DM, units: PB}", qualifiers="{name: M, value: 66 TO 116}")
    assert parse(double, None).points[1].value == pytest.approx(30)


@pytest.mark.filterwarnings("error")
def test_a_cut_on_the_boson_is_not_passed_over_without_a_word():
    text = table("{name: SIG, units: PB}", axis="YRAP", qualifiers="{name: PT, value: '> 20'}")
    parse(text, None)
    with pytest.warns(dyhel.Note, match=r"the qualifier 'PT\(Z\)' is not used"):
        parse(text.replace("name: PT,", "name: PT(Z),"), None)


def test_nor_is_a_value_that_was_lost():
    with pytest.warns(dyhel.Note, match="the bin on line 2 has no value"):
        assert len(parse(table("{name: A0}", (0.4, "''")), None).points) == 1


def test_a_total_error_stands_for_its_parts():
    errors = "{label: stat, symerror: 3}, {label: lumi, symerror: 12}, {label: Total, symerror: 13}"
    point = parse(table("{name: A0}").replace("{symerror: 10%}", errors), None).points[0]
    assert point.errors == Errors((13, 13), (5, 5), {"lumi": 12})


def test_correlated_errors_can_be_chosen():
    assert list(parse(YAML, correlated="sys").points[0].errors.correlated) == ["sys"]
    assert not parse(YAML, correlated="none").points[0].errors.correlated
    with pytest.raises(InputError, match="no uncertainty 'x', only 'stat', 'sys'"):
        parse(YAML, correlated=["x"])


@pytest.mark.parametrize(
    ("entries", "covariance"),
    [((4, 1, 1, 9), [[4, 3], [3, 81]]), ((1, 0.5, "-", 1), [[16e-4, 12e-4], [12e-4, 36e-4]])],
)
def test_a_matrix_of_covariances_or_correlations(entries, covariance):
    first, second = "0,1,", "1,4,"
    bins = [first + first, first + second, second + first, second + second]
    rows = "".join(f"{place}{entry}\n" for place, entry in zip(bins, entries, strict=True))
    Path("matrix.csv").write_text("PT LOW,PT HIGH,PT LOW,PT HIGH,Matrix\n" + rows)
    data = parse(table("{name: DSIG/DPT, units: PB/GEV}"), None, covariance="matrix.csv")
    result = sample(y=(0, 1), qt=(0, 1, 4))
    residual = [0.4, 0.6] - np.ravel(result.values("sigma"))
    expected = residual @ np.linalg.solve(covariance, residual)
    assert compare(result, data)[Region()]["sigma"].value == pytest.approx(expected)


@pytest.mark.parametrize(
    ("text", "old", "new", "message"),
    [
        (YAML, "value: 2000", "value: many", r"table:\d+: the value is 'many'"),
        (YAML, "symerror: 30", "symerror: 30,5", "write numbers with a decimal point"),
        (YAML, "low: 2, high: 5", "value: 3.5", "table:4: the bin at qt = '3.5' has no edges"),
        (YAML, "low: 2, high: 5", "low: 5, high: 10", "this bin is on line 4 too"),
        (YAML, "high: 40", "high: .inf", "infinitely wide"),
        (YAML, "  - {low: 5, high: 10}\n", "", "has 3 values for 2 bins"),
        (YAML, "units: GEV}", "units: furlong}", "not GeV or TeV"),
        (YAML, "  values:", "\tvalues:", "not valid YAML.*tabs"),
        (YAML, "independent_variables:", "x: " + "[" * 99_999, "nested more than|nesting depth"),
        (YAML, "independent_variables", "variables", "independent_variables is missing"),
        ("name: a\ndata_file: t1.yaml\n", "", "", "index of a submission.*'t1.yaml'"),
        (CSV, "2000,", "2000,0,", r"table:\d+: the row has 13 cells and the header 12"),
        (" \n", "", "", "the file is empty"),
        (CSV, "HIGH", "TOP", "no header has LOW and HIGH columns"),
        (CSV, "3.5,2,5,2000", "3.5,1,5,2000", "differ from those of the first block"),
    ],
)
def test_faults_are_named(text, old, new, message):
    with pytest.raises(InputError, match=message):
        parse(text.replace(old, new))


def test_aliases_cannot_multiply_a_table(monkeypatch):
    errors = "e: &e [" + "{symerror: 1}," * 1000 + "]\n"
    values = "v: &v [" + "{value: 1, errors: *e}," * 1000 + "]\n"
    monkeypatch.setattr("dyhel.plot._hepdata.yaml_file._MOST_ITEMS", 10_000)
    with pytest.raises(InputError, match="limit of"):
        parse(errors + values + table("{name: A0}", ()).replace("values: []", "values: *v"), None)


def test_damage_gives_only_input_errors():
    generator = random.Random(2)
    for _ in range(30_000 if THOROUGH else 300):
        content = bytearray(generator.choice([YAML, CSV]).encode())
        for _ in range(generator.randint(1, 3)):
            place = generator.randrange(len(content))
            patch = generator.choices(b'",;\n\0\xff-e.0 #%:{[*&', k=generator.randint(0, 2))
            content[place : place + generator.randint(0, 3)] = bytes(patch)
        with contextlib.suppress(InputError), warnings.catch_warnings():
            warnings.simplefilter("ignore", dyhel.Note)
            assert all(0 < point.error < math.inf for point in parse(bytes(content)).points)


def test_our_own_tables_serve_as_measurements():
    result = sample(SCALES, leptons={"lepton_pt": (26, 30, 35)})
    result.write("r.hepdata")
    table = compare(result, read_measurement("r.hepdata/sigma.yaml"))
    assert [column["sigma"] for column in table.values()] == [(0, 6, 0), (0, 6, 0)]


def test_the_atlas_spectra():
    folder = shared("measurements/hepdata")
    with pytest.warns(dyhel.Note, match="adds up to 1.0041: the last bin seems not to be divided"):
        qt = read_measurement(folder / "atlas_13tev_qt.yaml")
    angle = read_measurement(folder / "atlas_13tev_phi_star.yaml")
    with pytest.raises(InputError, match="6: Combination Born"):
        read_measurement(folder / "atlas_8tev_phi_star_central.yaml")
    central = read_measurement(folder / "atlas_8tev_phi_star_central.yaml", column="combination")
    for data, axis, bins in (qt, "qt", 44), (angle, "phi_star", 36), (central, "phi_star", 36):
        assert (data.axis, data.normalised, len(data.points)) == (axis, True, bins)
        assert sum(point.value for point in data.points[:-1]) == pytest.approx(1, abs=3e-3)
        assert len(data.points[0].errors.correlated) == 1
