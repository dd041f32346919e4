"""PineAPPL grids, convolved by PineAPPL with other densities and scales than their own."""

import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pineappl
import pytest
from support import THOROUGH, shared

import dyhel
from dyhel._grid_command import main

pytestmark = pytest.mark.usefixtures("scratch")
thorough = pytest.mark.skipif(not THOROUGH, reason="set DYHEL_THOROUGH=1")

SCALES = [(1, 1), (2, 0.5), (0.5, 2)]
NNPDF = "NNPDF40_nnlo_as_01180"
SMALL = {"boson": "Z", "sqrt_s": 8000, "order": "lo", "bins": {"m": [80, 100], "qt": [20, 50]}}
W_CUTS = {"lepton_pt": [25, np.inf], "missing_pt": [25, np.inf], "mt": [40, np.inf]}


def toy_xf(x, q, tilt=0):
    """No two partons alike, and each with a scale dependence of its own."""
    k = np.arange(len(dyhel.PARTONS))
    x = np.reshape(x, (-1, 1))
    fall = (1 - x) ** (7 - 0.3 * k + tilt + 0.1 * np.log(q))
    values = (0.1 + 0.02 * k) * x ** (-0.1 - 0.01 * k - 0.02 * np.log(q)) * fall
    values[:, dyhel.PARTONS.index(21)] *= 15
    return values


def toy_alphas(q):
    return 1 / (1 / 0.118 + 23 / (6 * np.pi) * np.log(q / 91.1876))


def convolve(grid, xfs, alphas):
    """At [scale choice, bin]. Each of `xfs` is that of a proton, and takes (pid, x, q²)."""
    kind = pineappl.convolutions.ConvType(polarized=False, time_like=False)
    protons = [pineappl.convolutions.Conv(kind, 2212)] * len(xfs)
    values = grid.convolve(protons, xfs, alphas, xi=[(*xi, 1) for xi in SCALES])
    return values.reshape(-1, len(SCALES)).T


def for_pineappl(pid, x, q2):
    return toy_xf(x, q2**0.5)[0, dyhel.PARTONS.index(pid)]


def assert_reproduces(values, card, quantity, pdf):
    run = dyhel.run(card, pdf=pdf, variations={"scales": SCALES[1:]}, threads=1)
    for k, own in enumerate(values):
        difference = own - np.ravel(run.values(quantity, k))
        assert np.abs(difference / np.ravel(run.values("sigma", k))).max() < 2e-4
        assert np.abs(own).max() > 2e-3 * np.abs(run.values("sigma", k)).max()


def case(name, quantity="sigma", marks=(), **card):
    return pytest.param({"boson": "Z", "sqrt_s": 13000, **card}, quantity, id=name, marks=marks)


CASES = [
    case("V+jet", bins={"m": [80, 100], "y": [-0.5, 2], "qt": [10, 60, 300]}),
    case(
        "p pbar at the scale m",
        "sigma_3",
        boson="W-",
        sqrt_s=1960,
        beams=["p", "pbar"],
        convention="fixed",
        scales={"central": "m", "mu_r": 0.7, "mu_f": 0.7},
        bins={"m": [70, 90], "y": [-1, 0.3], "qt": [30, 150]},
    ),
    case(
        "NNLO at a fixed scale",
        "sigma_4",
        term="total",
        scales={"central": 70},
        bins={"m": [86, 96], "abs_y": [2, 3], "qt": [0, 30]},
    ),
    case(
        "NLO with lepton cuts",
        boson="W+",
        term="total",
        order="nlo",
        cuts=W_CUTS,
        bins={"m": [70, 90], "qt": [0, 60], "lepton_abs_eta": [0, 1, 2.5]},
    ),
    case("Born", term="total", order="lo", bins={"m": [60, 80, 120], "y": [-3, -1]}),
    case(
        "NNLO p pbar with lepton cuts",
        marks=thorough,
        sqrt_s=1960,
        beams=["p", "pbar"],
        term="total",
        cuts={"lepton_pt": [20, np.inf]},
        bins={"m": [66, 116], "minus_eta": [-2, -1, 0, 1, 2]},
    ),
    case(
        "a share",
        "sigma_0",
        marks=thorough,
        cuts={"lepton_pt": [25, np.inf], "lepton_abs_eta": [0, 2.4]},
        bins={"m": [80, 100], "qt": [20, 50, 100]},
    ),
    case("one channel", marks=thorough, channel="qg", term="total", bins={"m": [80, 100]}),
    case(
        "the correction alone",
        marks=thorough,
        order="correction",
        bins={"m": [300, 500], "qt": [100, 400]},
    ),
]


@pytest.mark.parametrize(("card", "quantity"), CASES)
@pytest.mark.filterwarnings("error::dyhel.PrecisionWarning")
def test_pineappl_reproduces_a_run_with_other_densities_and_scales(card, quantity):
    dyhel.grid(card, "g.pineappl.lz4", quantity=quantity, threads=1)
    grid = pineappl.grid.Grid.read("g.pineappl.lz4")
    values = convolve(grid, [for_pineappl], lambda q2: toy_alphas(q2**0.5))
    assert_reproduces(values, card, quantity, dyhel.CustomPdf(toy_xf, toy_alphas))


@pytest.fixture
def real_set(monkeypatch):
    """Gives the `xfs` and `alphas` of a published set. neopdf would download one that is absent."""

    def open_set(name):
        for variable in "LHAPDF_DATA_PATH", "NEOPDF_DATA_PATH":
            monkeypatch.setenv(variable, str(shared(f"pdfsets/{name}").parent))
        from neopdf.pdf import PDF

        member = PDF.mkPDF(name, 0)
        return [member.xfxQ2], member.alphasQ2

    return open_set


@thorough
@pytest.mark.parametrize("beams", [["p", "p"], ["p", "pbar"]])
def test_from_one_real_set_to_another(beams, real_set):
    other = real_set(NNPDF)
    bins = {"m": [50, 150], "lepton_eta": [-2.5, -1, 0.5, 2, 2.5]}
    card = {"boson": "W+", "sqrt_s": 7000, "beams": beams, "term": "total", "cuts": W_CUTS}
    grid = dyhel.grid(card, bins=bins, pdf="CT18NNLO", threads=1)
    assert_reproduces(convolve(grid, *other), {**card, "bins": bins}, "sigma", NNPDF)


def test_the_born_term_follows_the_ripple_of_another_set(real_set):
    other = real_set("CT18NNLO")
    bins = {"m": [78, 82], "y": np.linspace(2.5, 3.5, 6)}
    card = {"boson": "W-", "sqrt_s": 13000, "term": "total", "order": "lo", "bins": bins}
    grid = dyhel.grid(card, pdf=dyhel.CustomPdf(toy_xf, toy_alphas), threads=1)
    assert_reproduces(convolve(grid, *other), card, "sigma", "CT18NNLO")


def test_so_does_a_bin_whose_orders_cancel(real_set):
    """With the scales (1/2, 2) it is an eighth of its leading order."""
    other = real_set("CT18NNLO")
    bins = {"m": [80, 100], "abs_y": [1, 2], "qt": [1, 2]}
    card = {"boson": "Z", "sqrt_s": 8000, "triangle": "none", "bins": bins}
    grid = dyhel.grid(card, threads=1)
    assert_reproduces(convolve(grid, *other), {**card, "precision": 3e-6}, "sigma", "CT18NNLO")


def weights_by_hand(grid, xfs):
    """Of the leading order. PineAPPL itself takes one set for each kind of hadron."""
    total = 0
    for place, channel in enumerate(grid.channels()):
        subgrid = grid.subgrid(0, 0, place)
        weights = subgrid.to_array(subgrid.shape)
        scales, *xs = map(np.array, subgrid.node_values)
        for scale, own in zip(np.sqrt(scales), weights, strict=True):
            first, second = (xf(x, scale) / x[:, None] for xf, x in zip(xfs, xs, strict=True))
            for pids, factor in channel:
                a, b = map(dyhel.PARTONS.index, pids)
                total += toy_alphas(scale) * factor * first[:, a] @ own @ second[:, b]
    return total


def test_two_sets_in_the_card_keep_the_beams_apart():
    xfs = [toy_xf, lambda x, q: toy_xf(x, q, tilt=3)]
    pdfs = [dyhel.CustomPdf(xf, toy_alphas) for xf in xfs]
    card = {**SMALL, "bins": {**SMALL["bins"], "y": [-2.5, -1.5]}}
    grid = dyhel.grid(card, pdf=pdfs, threads=1)
    assert grid.metadata["dyhel_same_densities_in_both_beams"] == "false"
    swapped = dyhel.run(card, pdf=pdfs[::-1], threads=1).values("sigma").item()
    assert weights_by_hand(grid, xfs[::-1]) == pytest.approx(swapped, rel=2e-4)
    assert weights_by_hand(grid, xfs) != pytest.approx(swapped, rel=1e-2)


def test_orders_and_channels_are_kept_apart():
    card = {**SMALL, "boson": "W+", "order": "nlo"}
    grid = dyhel.grid(card, threads=1)
    powers = [order.as_tuple() for order in grid.orders()]
    assert sorted(powers) == [(1, 2, 0, 0, 0), (2, 2, 0, 0, 0), (2, 2, 0, 1, 0), (2, 2, 1, 0, 0)]
    gluons = [{pids.count(21) for pids, _ in channel} for channel in grid.channels()]
    assert all(len(counts) == 1 for counts in gluons)
    proton = pineappl.convolutions.Conv(pineappl.convolutions.ConvType(False, False), 2212)
    part = grid.convolve(
        [proton],
        [for_pineappl],
        lambda q2: toy_alphas(q2**0.5),
        order_mask=np.array([power[0] == 2 for power in powers]),
        channel_mask=np.array([counts == {1} for counts in gluons]),
    )
    toy = dyhel.CustomPdf(toy_xf, toy_alphas)
    run = dyhel.run(card, pdf=toy, order="correction", channel="qg", threads=1)
    assert part == pytest.approx(np.ravel(run.values("sigma")), rel=2e-4)


@pytest.fixture
def offline(scratch, monkeypatch):
    """Without these, pineappl-cli starts by downloading an index into LHAPDF_DATA_PATH."""
    Path("pdfsets.index").touch()
    Path("managed-lhapdf.toml").write_text(
        f'lhapdf_data_path_read = []\nlhapdf_data_path_write = "{scratch}"\n'
        'pdfsets_index_url = "file:///absent"\npdfset_urls = []\n'
    )
    for name in "XDG_CONFIG_HOME", "XDG_DATA_HOME", "LHAPDF_DATA_PATH":
        monkeypatch.setenv(name, str(scratch))


@pytest.mark.usefixtures("offline")
def test_the_command_writes_what_pineappl_reads():
    Path("card.yaml").write_text(str({**SMALL, "variations": {"scales": 7}}))
    command = ["dyhel", "grid", "card.yaml", "--set", "bins.qt=[20, 50, .inf]", "-o"]
    environment = {**os.environ, "OMP_NUM_THREADS": "1"}
    done = subprocess.run([*command, "a.pineappl.lz4"], capture_output=True, env=environment)
    assert done.returncode == 0, done.stderr
    assert b"warning: the card's variations play no part" in done.stderr

    def read(*options):
        return subprocess.check_output(["pineappl", "read", *options, "a.pineappl.lz4"], text=True)

    assert [row.split() for row in read("--bins").splitlines()[2:]] == [
        ["0", "20", "50", "1"],
        ["1", "50", "inf", "1"],
    ]
    Path("recorded.yaml").write_text(read("--get", "dyhel_card"))
    assert main(["recorded.yaml", "--threads", "3", "-o", "b.pineappl"]) == 0
    first, second = (pineappl.grid.Grid.read(name) for name in ("a.pineappl.lz4", "b.pineappl"))
    values = [convolve(grid, [for_pineappl], lambda q2: 0.1) for grid in (first, second)]
    assert values[0].tolist() == values[1].tolist()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (
            "--set term=total --set order=nlo --set resummation.accuracy=nll",
            "cannot hold it. It exp",
        ),
        ("--set term=remainder", "a grid holds vjet or total"),
        ("--set scales.mu_r=2", "mu_r and mu_f must be equal"),
        ("--quantity A4", "not linear in the densities"),
        ("--quantity sigma_5", "leave nothing"),
        ("--set bins.qt=[7000,8000]", "leave nothing"),
        ("--set bosun=Z", "--set: "),
        ("-o a.root", "end the name of a grid with .pineappl.lz4"),
        ("-o absent/a.pineappl", "cannot write absent/a.pineappl"),
    ],
)
def test_what_no_grid_holds_is_refused(arguments, message, capsys):
    Path("card.yaml").write_text(str(SMALL))
    assert main(["card.yaml", "-o", "g.pineappl.lz4", *arguments.split()]) == 1
    assert message in capsys.readouterr().err
    assert [path.name for path in Path().iterdir()] == ["card.yaml"]


def test_without_the_package_there_is_advice(monkeypatch):
    monkeypatch.setitem(sys.modules, "pineappl", None)
    with pytest.raises(dyhel.Error, match="pip install pineappl"):
        dyhel.grid(SMALL)


def test_densities_that_the_nodes_cannot_follow_are_reported():
    def spiked(q):  # at the first node, where a run never looks
        return toy_alphas(q) * (1 + (abs(q - 80) < 1e-6))

    card = {**SMALL, "scales": {"central": "m"}, "bins": {**SMALL["bins"], "y": [0, 0.1]}}
    with pytest.warns(dyhel.PrecisionWarning, match="the grid misses the precision 0.0001"):
        grid = dyhel.grid(card, pdf=dyhel.CustomPdf(toy_xf, spiked), threads=1)
    assert float(grid.metadata["dyhel_deviation"]) > 1e-3
