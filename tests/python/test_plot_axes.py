"""Figures against any axis, with lower panels, normalisation, correlated errors and flags."""

import math
from pathlib import Path

import numpy as np
import pytest
from matplotlib.patches import Rectangle
from numpy.testing import assert_allclose
from support import MEMBERS, SCALES, sample, steps

import dyhel
from dyhel.plot import Errors, Measurement, Point, Region, compare, plot
from dyhel.plot.__main__ import main

pytestmark = pytest.mark.usefixtures("scratch")

QT = (0, 5, 10, 40)
LEPTONS = {"lepton_pt": (26, 30, 35, 45), "lepton_eta": (-2, 0, 2)}


def positive(values):
    return np.abs(values)


def spectrum(values, edges=QT, own=0.01, shared=None, **keywords):
    """A measurement with relative errors."""
    points = []
    for k, value in enumerate(values):
        shifts = {name: sizes[k] * value for name, sizes in (shared or {}).items()}
        total = math.hypot(own * value, *shifts.values())
        errors = Errors((total, total), (own * value, own * value), shifts)
        points.append(Point.within({"qt": edges[k : k + 2]}, "sigma", value, errors))
    return Measurement(tuple(points), **keywords)


def cross_sections(result):
    """At [variation, qt]."""
    return result.sigma[..., 0].sum(axis=(1, 2))


def test_a4_against_rapidity_and_mass():
    result = sample(SCALES, m=(60, 80, 100, 120))
    for x, summed in ("y", (0, 2)), ("abs_y", (0, 2)), ("m", (1, 2)):
        (axes,) = plot(result, x=x, quantities="A4", qt=(5, 40)).axes
        sums = result.sigma[0, :, :, 1:].sum(axis=summed)
        assert_allclose(steps(axes)[1].values, sums[:, 5] / sums[:, 0])
        assert axes.get_xscale() == "linear"
    assert axes.get_xlabel() == "$m$ [GeV]"
    assert "0 < |y| < 2, 5 < qT < 40 GeV" in axes.figure.get_suptitle()


def test_points_against_rapidity_make_one_region():
    result = sample()
    a4 = np.ravel(result.rebin(qt=(2, 40)).values("A4"))
    points = [Point("A4", Region(y=(k, k + 1)), (2, 40), a4[k] + 0.02, 0.01) for k in (0, 1)]
    data = Measurement(tuple(points))
    assert compare(result, data, x="y") == {Region(): {"A4": (pytest.approx(8), 2, 0)}}
    upper, lower = plot(result, data=data, x="y", quantities="A4", difference=True).axes
    assert upper.texts[0].get_text() == "χ²/n = 8.0/2"
    assert_allclose(steps(lower)[0].values, [-0.02, -0.02])


def test_a_lepton_spectrum():
    result = sample(SCALES, leptons=LEPTONS, sigma=positive)
    sigma = np.array(result.values("sigma"))
    (axes,) = plot(result, ranges={"lepton_eta": (0, 2)}).axes
    assert_allclose(steps(axes)[1].values, sigma[..., 1].sum(axis=(0, 1, 2)) / [4, 5, 10])
    (axes,) = plot(result, x="lepton_eta").axes
    assert_allclose(steps(axes)[1].values, sigma.sum(axis=(0, 1, 2, 3)) / 2)
    assert axes.get_ylabel().endswith("[pb]")
    with pytest.raises(dyhel.InputError, match="has no A4"):
        plot(result, quantities="A4")


def test_a_measurement_in_two_lepton_axes_is_compared_whole_and_shown_in_slices():
    result = sample(y=(0, 1), qt=(0, math.inf), leptons=LEPTONS, sigma=positive)
    sigma = result.values("sigma")[0, 0, 0]
    errors = Errors((0.5, 0.5), (0.5, 0.5), {})
    points = [
        Point.within(
            {"lepton_eta": LEPTONS["lepton_eta"][j : j + 2], "lepton_pt": (26, 30, 35)[i : i + 2]},
            "sigma",
            sigma[i, j] + 0.5 * (j + 1),
            errors,
        )
        for i in (0, 1)
        for j in (0, 1)
    ]
    data = Measurement(tuple(points), axis="lepton_pt")
    assert compare(result, data)[Region()]["sigma"] == (pytest.approx(10), 4, 0)
    for ranges, text in (None, "2.0/2"), ({"lepton_eta": (0, 2)}, "8.0/2"):
        assert plot(result, data=data, ranges=ranges).axes[0].texts[0].get_text().endswith(text)


def test_each_variation_is_normalised_before_the_bands_are_formed():
    result = sample(SCALES + MEMBERS, qt=(*QT, math.inf))
    fractions = cross_sections(result) / cross_sections(result).sum(axis=1, keepdims=True)
    with pytest.warns(dyhel.Note, match="infinite width along qt are not drawn"):
        (axes,) = plot(result, quantities="sigma", normalise=True).axes
    scale, _, central = steps(axes)
    assert_allclose(central.values[:3], fractions[0, :3] / np.diff(QT))
    assert_allclose(scale.values[:3], fractions[:7, :3].max(axis=0) / np.diff(QT))
    assert axes.get_xlim() == (2, 40)


def test_the_ratio_to_the_data_is_taken_in_its_bins():
    result = sample(SCALES, qt=QT)
    sigma = cross_sections(result)
    merged = np.column_stack([sigma[:, :2].sum(axis=1), sigma[:, 2]])
    data = spectrum([10, 5, 1], edges=(0, 10, 40, 50))
    upper, lower = plot(result, data=data).axes
    scale, central = steps(lower)
    assert_allclose(central.edges, [0, 10, 40, 50], atol=2)
    assert_allclose(central.values, [*merged[0] / [10, 5], math.nan])
    assert_allclose(scale.baseline[:2], merged.min(axis=0) / [10, 5])
    assert_allclose(upper.containers[0][0].get_ydata().astype(float), [1, 5 / 30, 0.1])
    assert_allclose(lower.containers[0][0].get_ydata().astype(float), 1)


def test_without_data_the_ratio_is_to_the_first_result():
    first, second = sample(qt=(2, 10, 40)), sample()
    _, lower = plot(first, second, quantities="sigma").axes
    own = cross_sections(second.rebin(qt=(2, 10, 40)))
    assert_allclose([s.values for s in steps(lower)], [[1, 1], *own / cross_sections(first)])
    assert len(plot(first, second, ratio=True).axes) == 18


def test_chi_squared_with_correlated_errors():
    result = sample(qt=QT)
    predicted = cross_sections(result)[0]
    values = predicted * [1.05, 1.04, 1.07]
    shared = {"lumi": [0.03] * 3, "scale": [0.02, 0, -0.01]}
    covariance = np.diag((0.01 * values) ** 2)
    covariance += sum(np.outer(values * s, values * s) for s in shared.values())
    expected = (values - predicted) @ np.linalg.solve(covariance, values - predicted)
    found = compare(result, spectrum(values, shared=shared))[Region()]["sigma"]
    assert found == (pytest.approx(expected), 3, 0)


def test_a_two_sided_error_counts_on_the_side_of_the_prediction():
    result = sample(qt=(2, 5))
    for offset, expected in (1, 4), (-1, 0.25):
        value = cross_sections(result)[0, 0] + offset
        point = Point.within({"qt": (2, 5)}, "sigma", value, Errors((0.5, 2), (0.5, 2), {}))
        found = compare(result, Measurement((point,)))[Region()]["sigma"]
        assert found.value == pytest.approx(expected)


def test_errors_that_regions_share_count_once():
    result = sample(qt=(2, 5))
    errors = Errors((1, 1), (1e-3, 1e-3), {"lumi": 1})
    sigma = np.ravel(result.values("sigma"))
    points = [
        Point("sigma", Region(y=(k, k + 1)), (2, 5), sigma[k] + 2, 1, {}, errors) for k in (0, 1)
    ]
    table = compare(result, Measurement(tuple(points)))
    assert [own["sigma"].value for own in table.values()] == pytest.approx([4, 4, 4], rel=1e-5)
    assert table[Region()]["sigma"].points == 2


def test_a_normalised_measurement_sets_how_the_result_is_normalised():
    result = sample(qt=(*QT, math.inf))
    sigma = cross_sections(result)[0]

    def chi_squared(own, values):
        return compare(own, spectrum(values, normalised=True))[Region()]["sigma"]

    # To the measured bins, to everything, or in shape where the result lacks bins.
    assert chi_squared(result, sigma[:3] / sigma[:3].sum()).value == pytest.approx(0)
    assert chi_squared(result, sigma[:3] / sigma.sum()).value == pytest.approx(0)
    assert chi_squared(result, 1.01 * sigma[:3] / sigma.sum()).value == pytest.approx(3 / 1.01**2)
    fewer = result.rebin(qt=QT[1:])
    assert chi_squared(fewer, sigma[:3] / sigma[:3].sum()) == (pytest.approx(0), 2, 1)
    # One wrong bin must not move the others.
    wrong = sigma[:3] / sigma[:3].sum() + [0, 0, 0.004]
    assert chi_squared(result, wrong).value == pytest.approx((0.004 / (0.01 * wrong[2])) ** 2)


def test_normalising_an_absolute_measurement_compares_shapes():
    result = sample(qt=QT)
    predicted = cross_sections(result)[0]
    values = 3 * predicted * [1, 1.02, 0.99]
    pulls = predicted / (0.01 * values)
    expected = 3e4 - (100 * pulls.sum()) ** 2 / (pulls @ pulls)
    data = spectrum(values, shared={"lumi": [0.5] * 3})
    assert compare(result, data, normalise=True)[Region()]["sigma"].value == pytest.approx(expected)
    upper, _ = plot(result, data=data, normalise=True).axes
    drawn = upper.containers[0][0].get_ydata().astype(float)
    assert drawn @ np.diff(QT) == pytest.approx(1)
    assert upper.texts[0].get_text().endswith("(shape)")


def test_rapidities_of_another_kind_are_not_mixed():
    signed = sample(y=(-2, -1, 1, 2), qt=(2, 5))
    value = signed.values("sigma")[0, 1, 0]

    def folded(y):
        return Measurement((Point("sigma", Region(y=y), (2, 5), value, 1),), abs_y=True)

    assert compare(signed, folded((0, 1)))[Region(y=(0, 1))]["sigma"].value == 0
    with pytest.raises(dyhel.InputError, match=r"needs a result with bins\.abs_y"):
        compare(signed, folded((1, 2)))
    with pytest.raises(dyhel.InputError, match="cannot share an axis"):
        plot(signed, sample(), x="y")


def test_flagged_bins_are_shaded_and_do_not_set_the_scale():
    def nearly_cancelling(values):
        values[:, :, :, 0, 0] = -1e-2
        return values

    figure = plot(sample(sigma=nearly_cancelling, beams="p pbar"), quantities=["A0", "A4"])
    shaded = [[p for p in axes.patches if isinstance(p, Rectangle)] for axes in figure.axes]
    assert [[(p.get_x(), p.get_width()) for p in own] for own in shaded] == [
        [(2, 3)],
        [(2, 3), (2, 38)],
    ]
    assert abs(steps(figure.axes[0])[0].values[0]) > 5 > np.abs(figure.axes[0].get_ylim()).max()
    legend = [text.get_text() for text in figure.legends[0].get_texts()]
    assert legend[1:] == ["cross section negative", "cancelled by the convention"]


def test_a_total_without_bins_in_qt_is_drawn_against_what_it_has():
    whole = {"qt": (0, math.inf)}
    assert plot(sample(**whole)).axes[-1].get_xlabel() == "$|y|$"
    figure = plot(sample(**whole, y=(-math.inf, math.inf)), quantities="sigma")
    assert figure.axes[0].get_xlim() == (80, 100)
    assert "all y, all qT" in figure.get_suptitle()


def test_the_command(capsys):
    sample(SCALES, leptons=LEPTONS, sigma=positive)
    Path("t.csv").write_text(
        "X,X LOW,X HIGH,Data,stat +,stat -,eff +,eff -\n28,26,30,5,1%,-1%,2%,-2%\n"
    )
    reading = "--data t.csv --data-axes lepton_pt --data-values pb --data-per none"
    drawing = "--data-correlated eff --range lepton_eta -2 0 --no-ratio --log --dpi 20"
    assert main(f"sample.json {reading} {drawing}".split()) == 0
    sigma = dyhel.read("sample.json").values("sigma")[..., 0, 0].sum()
    printed = capsys.readouterr().out
    assert "1 correlated source" in printed
    assert f"{(sigma - 5) ** 2 / (0.05**2 + 0.1**2):.1f}/1" in printed


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("--x mt", "no bins in mt, only in m, y, qt"),
        ("--x qt", "no bin of finite width along qt"),
        ("--x y --log", "cannot be logarithmic"),
        ("--quantities A9", "'A9' is none of sigma"),
        ("--range y 2 1", "not a range of y"),
        ("--ratio --difference", "choose one of"),
    ],
)
def test_the_command_names_faults(arguments, message, capsys):
    sample(y=(-1, 0, 1), qt=(0, math.inf))
    assert main(["sample.json", *arguments.split()]) == 1
    assert message in capsys.readouterr().err
