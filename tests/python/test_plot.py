"""Figures, χ² and the command that makes them."""

import math
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose
from support import MEMBERS, SCALES, sample, steps

import dyhel
from dyhel.plot import Region, compare, parse_measurement, plot
from dyhel.plot.__main__ import main

pytestmark = pytest.mark.usefixtures("scratch")

HEADER = "coefficient,y_lo,y_hi,qt_lo,qt_hi,value,error\n"


def measured(*rows):
    return parse_measurement((HEADER + "\n".join(",".join(map(str, r)) for r in rows)).encode(), "")


def test_chi_squared_merges_bins_and_minds_signs():
    result = sample()
    sums = result.sigma[0, 0, 1, 1:].sum(axis=0)
    a4, a5 = sums[5] / sums[0], sums[6] / sums[0]
    data = measured(
        ("A4", 1, 2, 5, 40, a4 + 0.02, 0.01),
        ("A4", 1, 2, 0, 5, 0.1, 0.01),
        ("A5", 1, 2, 5, 40, -a5 - 0.03, 0.01),
    )
    for own in result, result.convert("lhc"):
        table = compare(own, data)[Region(y=(1, 2))]
        assert table == {"A4": (pytest.approx(4), 1, 1), "A5": (pytest.approx(9), 1, 0)}
    table = compare(result, data, data_convention="paper", qt=(5, 100))[Region(y=(1, 2))]
    assert table["A4"].unmatched == 0
    assert table["A5"].value == pytest.approx(((2 * a5 + 0.03) / 0.01) ** 2)


def test_fixed_frame_bins_are_turned_before_they_are_merged():
    result = sample(y=(-1, 0, 1), convention="fixed")
    backward, forward = result.sigma[0, 0, :, 0]
    a4 = (forward[5] - backward[5]) / (forward[0] + backward[0])
    table = compare(result, measured(("A4", -1, 1, 2, 5, a4 + 0.01, 0.01)))
    assert table[Region(y=(-1, 1))]["A4"].value == pytest.approx(1)


def test_other_rapidity_ranges_are_never_compared():
    data = measured(("A0", 0, 1.6, 2, 5, 0.1, 0.01), ("A0", 0, 2, 2, 5, 0.1, 0.01))
    with pytest.warns(dyhel.Note, match="y 0 to 1.6 cannot be used"):
        assert list(compare(sample(), data)) == [Region(y=(0, 2))]
    assert "0 < |y| < 2" in plot(sample(), data=data).get_suptitle()
    with pytest.raises(dyhel.InputError, match=r"abs_y = 1\.6 is not an edge"):
        compare(sample(), data, y=(0, 1.6))
    with pytest.raises(dyhel.InputError, match="no points for y 1 to 2"):
        plot(sample(), data=data, y=(1, 2))


def test_panels_show_the_result_and_its_bands():
    result = sample(SCALES + MEMBERS)
    figure = plot(result, result.convert("lhc"), y=(1, 2))
    selected = result.rebin(y=(1, 2))
    assert len(figure.axes) == 9
    central = steps(figure.axes[0])[2]
    assert_allclose(central.values, np.ravel(selected.values("sigma_UL")) / [3, 5, 30])
    scale, pdf, central, *_, overlaid = steps(figure.axes[6])
    for drawn in central, overlaid:
        assert_allclose(drawn.values, np.ravel(selected.values("A5")))
    for drawn, kind in (scale, "scale"), (pdf, "pdf"):
        ends = np.reshape(selected.band("A5", kind), (2, -1))
        assert_allclose([drawn.baseline, drawn.values], ends)


def test_one_band_or_label_needs_no_list():
    figure = plot(sample(SCALES), labels="mine", bands="scale", lam_tung=True)
    assert [text.get_text() for text in figure.legends[0].get_texts()] == ["mine", "scales"]


def test_long_labels_stay_inside_the_figure():
    figure = plot(sample(), sample(), labels=["a" * 60, "b" * 60], lam_tung=True)
    (legend,) = figure.legends
    assert legend.get_window_extent().width < figure.bbox.width


def test_lam_tung_view():
    result = sample()
    data = measured(("A0", 0, 1, 2, 5, 0.5, 0.03), ("A2", 0, 1, 2, 5, 0.2, 0.04))
    (axes,) = plot(result, data=data, lam_tung=True).axes
    assert_allclose(steps(axes)[0].values, result.A[0, 0, 0, :, 0] - result.A[0, 0, 0, :, 2])
    assert_allclose(axes.containers[0][0].get_ydata().astype(float), [0.3])
    expected = ((0.3 - result.values("A0-A2")[0, 0, 0]) / 0.05) ** 2
    assert axes.texts[0].get_text() == f"χ²/n = {expected:.1f}/1"


def test_empty_and_negative_bins_and_odd_labels_are_drawn(capsys):
    axes = {"y": (-math.inf, math.inf), "qt": (0, 5, 10, 40)}
    sample(SCALES, **axes, sigma=np.zeros_like).write("empty.csv")
    assert not steps(plot(dyhel.read("empty.csv"), quantities=["sigma"]).axes[0])
    sample(SCALES, **axes, sigma=lambda values: values * [[0], [-1], [1]])
    labels = ["--label", r"_$\no{$", "--label", ""]
    assert main(["sample.json", "empty.csv", *labels, "--quantities=sigma,A0", "--dpi=20"]) == 0
    assert capsys.readouterr().err == "wrote sample.png\n"


def test_the_command(capsys):
    value = sample(SCALES).values("A0")[0, 0, 0] + 0.03
    Path("data.csv").write_text(f"{HEADER}A0,0,1,2,5,{value},0.01\nA0,0,1,0,2,0,1\n")
    assert main(["sample.json", "--lam-tung", "--data=data.csv", "-oa.png", "-oa.PDF"]) == 0
    printed = capsys.readouterr().out
    assert ["A0", "9.0/1"] in [line.split() for line in printed.splitlines()]
    assert "left out: 1 point" in printed
    assert Path("a.png").read_bytes().startswith(b"\x89PNG")
    assert Path("a.PDF").read_bytes().startswith(b"%PDF")


def test_the_command_takes_minus_infinity_and_keeps_permissions():
    sample(y=(-math.inf, 0, math.inf))
    Path("a.svg").touch(mode=0o600)
    assert main(["sample.json", "--lam-tung", "--y", "-inf", "0", "-o", "a.svg"]) == 0
    assert "-inf &lt; y &lt; 0" in Path("a.svg").read_text()
    assert Path("a.svg").stat().st_mode & 0o777 == 0o600


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("absent.json", "cannot read absent.json"),
        ("sample.json -o a.gif", "unknown figure format"),
        ("sample.json --lam-tung -o absent/a.svg", "cannot write absent/a.svg"),
        ("sample.json --y 0 3", "abs_y = 3 is not an edge"),
        ("sample.json --qt 50 60", "has no bins with qt between 50 and 60"),
        ("sample.json --qt 9 6", "not a range of qt"),
        ("sample.json --data sample.json", "no header row"),
    ],
)
def test_the_command_names_faults(arguments, message, capsys):
    sample()
    assert main(arguments.split()) == 1
    assert message in capsys.readouterr().err
    assert [path.name for path in Path().iterdir()] == ["sample.json"]
