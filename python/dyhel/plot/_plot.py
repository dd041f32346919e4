"""From results and a measurement to a figure."""

from __future__ import annotations

import math
import warnings
from collections.abc import Sequence
from contextlib import suppress
from typing import TYPE_CHECKING, NamedTuple, cast

import numpy as np

from .. import COEFFICIENTS, QUANTITIES, InputError, Note, Result
from .._library import Floats
from .._result import AXES, BandKind, Convention
from . import _labels
from ._chi_squared import chi_squared
from ._compare import Comparison, by_region, check_energy
from ._measurement import CROSS_SECTION, LAM_TUNG, Measurement, Point, Range, Ranges
from ._panels import Curve, Marks, Page, Panel, lower_panel
from ._predict import Prediction, each_variation, join, normalising_factors, predict
from ._select import View, check_axis, in_convention, is_cross_section, merge, merge_the_rest

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# With the start of the names of the variations that each is made from.
_DEFAULT_BANDS: dict[BandKind, tuple[str, ...]] = {"scale": ("mu_r=",), "pdf": ("member=",)}
_LOGARITHMIC = ("qt", "phi_star")
_FIRST_BIN_SHOWN = 2.5  # a logarithmic axis cannot reach 0, and starts this far below the next edge


class _Source(NamedTuple):
    """A result that has one bin along every axis but that of the figure."""

    result: Result
    bands: Sequence[BandKind]
    factors: Floats | None
    comparison: Comparison | None

    def predict(self, quantity: str, merged: Result | None) -> Prediction:
        """For one bin that was merged from the result's; a gap if that could not be done."""
        if merged is not None:
            return predict(merged, quantity, self.bands, self.factors)
        gap = predict(merge_the_rest(self.result, ()), quantity, self.bands).scaled(math.nan)
        return gap._replace(flags={name: np.array([False]) for name in gap.flags})

    def within(self, x: str, ends: Range) -> Result | None:
        with suppress(InputError):
            return merge(self.result, {x: ends})
        return None


def _bands(result: Result, wanted: Sequence[BandKind] | None) -> list[BandKind]:
    """Those wanted, or the usual ones, as far as the result has the variations for them."""
    usual = [
        k for k, v in _DEFAULT_BANDS.items() if any(n.startswith(v) for n in result.variations)
    ]
    with suppress(InputError):
        result.band(CROSS_SECTION, "perturbative")  # it holds the scale band
        usual = ["perturbative", *(kind for kind in usual if kind != "scale")]
    kept = []
    for kind in usual if wanted is None else wanted:
        try:
            result.band(CROSS_SECTION, kind)
        except InputError as failure:
            warnings.warn(str(failure), Note, stacklevel=1)
        else:
            kept.append(kind)
    return kept


def default_axis(result: Result) -> str:
    """The first of the leptons' axes, qT, y and m that has several finite bins, or else one."""
    order = [axis for axis in result.edges if axis not in AXES] + list(reversed(AXES))
    finite = {axis: int(np.isfinite(result.edges[axis]).sum()) - 1 for axis in order}
    return max(order, key=lambda axis: min(finite[axis], 2))


def _quantities(
    results: Sequence[Result], data: Measurement | None, wanted: Sequence[str] | None
) -> list[str]:
    fiducial = any(result.is_fiducial for result in results)
    if wanted is None:
        alone = data is not None and data.abs_y is not None and len(data.quantities) == 1
        if data is not None and (alone or fiducial or data.quantities == (CROSS_SECTION,)):
            return list(data.quantities[:1] if alone else [CROSS_SECTION])
        return [CROSS_SECTION] if fiducial else [CROSS_SECTION, *COEFFICIENTS]
    for name in wanted or [""]:
        if name not in (*QUANTITIES, CROSS_SECTION):
            raise InputError(f"{name!r} is none of {', '.join((CROSS_SECTION, *QUANTITIES))}")
    same = {} if fiducial else {"sigma_UL": CROSS_SECTION}
    return list(dict.fromkeys(same.get(name, name) for name in wanted))


def _without_data(result: Result, view: View, normalise: bool) -> tuple[Result, Floats | None]:
    check_axis(result, view.x)
    merged = merge_the_rest(merge(result, view.ranges), [view.x])
    edges = merged.edges[view.x]
    shown = (edges[1:] > view.window[0]) & (edges[:-1] < view.window[1])
    if not normalise or not shown.any():
        return merged, None
    return merged, normalising_factors(each_variation(merged)[:, shown].sum(axis=1))


def _with_data(
    results: Sequence[Result], data: Measurement, view: View, normalise: bool
) -> tuple[list[tuple[Result, Comparison]], list[Point]]:
    """At the first measured ranges along the other axes that every result has the edges for."""
    failures = []
    for points in by_region(data, view).values():
        try:
            comparisons = [Comparison(result, data, points, view, normalise) for result in results]
        except InputError as failure:
            failures.append(failure)
            continue
        for across in {tuple(view.across(p).items()): view.across(p) for p in points}.values():
            own = {axis: ends for axis, ends in across.items() if axis in points[0].ranges}
            merged = [comparison.within(own) for comparison in comparisons]
            if all(merged):
                shown = [p for p in comparisons[0].points if view.across(p) == across]
                pairs = zip(cast("list[Result]", merged), comparisons, strict=True)
                return list(pairs), list(filter(view.shows, shown))
        failures.append(InputError(f"the result lacks the measured edges in {', '.join(own)}"))
    raise failures[0]


def _panel(quantity: str, sources: Sequence[_Source], points: Sequence[Point], x: str) -> Panel:
    curves = [
        Curve(own.result.edges[x], predict(own.result, quantity, own.bands, own.factors))
        for own in sources
    ]
    marks = Marks.of(points, x) if points else None
    remarks = {}
    for index, source in enumerate(sources):
        if source.comparison and (found := chi_squared(source.comparison.pairs(points))).points:
            shape = " (shape)" if source.comparison.shape_only and quantity == CROSS_SECTION else ""
            remarks[index] = f"χ²/n = {found.value:.1f}/{found.points}{shape}"
    label = _labels.quantity_label(sources[0].result, quantity, x, sources[0].factors is not None)
    if is_cross_section(quantity):
        curves = [curve.per_width() for curve in curves]
        return Panel(label, curves, marks and marks.per_width(), None, remarks)
    return Panel(label, curves, marks, 0, remarks)


def _lower(
    quantity: str, sources: Sequence[_Source], points: Sequence[Point], x: str, ratio: bool
) -> Panel:
    """Against the points, or without them against the first result."""
    if points:
        reference = Marks.of(points, x)
        merged = [[own.comparison.bin_of(p) for p in points] for own in sources if own.comparison]
    else:
        first, edges = sources[0], sources[0].result.edges[x]
        bins = np.column_stack([edges[:-1], edges[1:]])
        central = predict(first.result, quantity, (), first.factors).central
        reference = Marks(bins, central, np.zeros(bins.shape))
        merged = [[own.within(x, (low, high)) for low, high in bins] for own in sources]
    predictions = [
        join([source.predict(quantity, own) for own in row])
        for source, row in zip(sources, merged, strict=True)
    ]
    return lower_panel(predictions, reference, bool(points), ratio)


def _extent(
    results: Sequence[Result], points: Sequence[Point], view: View, logarithmic: bool
) -> Range:
    """What the horizontal axis shows: the window, or where that is open, all finite edges."""
    every = [result.edges[view.x] for result in results] + [p.ranges[view.x] for p in points]
    edges = np.unique(np.clip(np.concatenate([*every, view.window]), *view.window))
    finite = edges[np.isfinite(edges)]
    if len(finite) < 2:
        raise InputError(f"there is no bin of finite width along {view.x}: choose another axis")
    if logarithmic and finite[0] < 0:
        raise InputError(f"{view.x} is negative in places, so its axis cannot be logarithmic")
    if any(np.isinf(own).any() for own in every) and np.isinf(view.window).any():
        message = f"bins of infinite width along {view.x} are not drawn"
        warnings.warn(message, Note, stacklevel=3)
    start = finite[1] / _FIRST_BIN_SHOWN if logarithmic and finite[0] == 0 else finite[0]
    return float(start), float(finite[-1])


def _sources(
    results: Sequence[Result],
    data: Measurement | None,
    view: View,
    bands: Sequence[BandKind] | None,
    normalise: bool,
) -> tuple[list[_Source], list[Point]]:
    if data is None:
        plain = [_without_data(result, view, normalise) for result in results]
        return [_Source(own, _bands(own, bands), factors, None) for own, factors in plain], []
    compared, points = _with_data(results, data, view, normalise)
    sources = []
    for own, comparison in compared:
        check_energy(own, data)
        factors = comparison.factors
        if normalise and factors is None:  # only coefficients were measured
            factors = _without_data(own, View(view.x, view.window, {}), True)[1]
        sources.append(_Source(own, _bands(own, bands), factors, comparison))
    return sources, points


def plot(
    *results: Result,
    labels: Sequence[str] | None = None,
    x: str | None = None,
    quantities: str | Sequence[str] | None = None,
    lam_tung: bool = False,
    m: Range | None = None,
    y: Range | None = None,
    qt: Range | None = None,
    ranges: Ranges | None = None,
    bands: BandKind | Sequence[BandKind] | None = None,
    normalise: bool = False,
    ratio: bool | None = None,
    difference: bool = False,
    logarithmic: bool | None = None,
    data: Measurement | None = None,
    data_label: str = "measured",
    data_convention: Convention = "lhc",
) -> Figure:
    """A panel for each of the `quantities` against the axis `x`. docs/plots.md has the defaults.

    `m`, `y`, `qt` and the `ranges` of any axis by name set what is shown along `x`, and what is
    summed along the others: by default all, or with `data` its first ranges. `lam_tung` stands for
    the one quantity A0-A2. Below each panel, `ratio` or `difference` compares with the data or
    the first result. The signs are those of the data, or else of the first result.
    """
    from ._figure import draw

    if labels is None:
        labels = [_labels.default_label(result) for result in results]
    # One name is a sequence too, of letters.
    labels = [labels] if isinstance(labels, str) else labels
    bands = [bands] if isinstance(bands, str) else bands
    quantities = [quantities] if isinstance(quantities, str) else quantities
    if not results or len(labels) != len(results):
        raise InputError(f"{len(results)} results need as many labels, not {len(labels)}")
    if (ratio and difference) or (lam_tung and quantities is not None):
        raise InputError("choose one of ratio and difference, and one of lam_tung and quantities")
    names = _quantities(results, data, [LAM_TUNG] if lam_tung else quantities)
    signs = data_convention if data else cast("Convention", results[0].info["convention"])
    signed = [in_convention(result, signs, names) for result in results]
    view = View.of(x or (data.axis if data else default_axis(results[0])), ranges, m=m, y=y, qt=qt)
    sources, points = _sources(signed, data, view, bands, normalise)
    shown = [source.result for source in sources]
    for label, result in zip(labels, shown, strict=True):
        (low, high), edges = view.window, result.edges[view.x]
        if high <= edges[0] or low >= edges[-1]:
            raise InputError(f"{label} has no bins with {view.x} between {low:g} and {high:g}")
    if (
        view.x == "y"
        and len({result.abs_y for result in shown} | {data and data.abs_y} - {None}) > 1
    ):
        raise InputError(
            "bins in y and in |y| cannot share an axis: run with the same kind of bins"
        )
    if ratio is None:
        ratio = names == [CROSS_SECTION] and not difference and (bool(points) or len(results) > 1)
    panels = []
    for name in names:
        own = [point for point in points if point.coefficient == name]
        lower = _lower(name, sources, own, view.x, ratio) if ratio or difference else None
        panels.append(_panel(name, sources, own, view.x)._replace(lower=lower))
    logarithmic = view.x in _LOGARITHMIC if logarithmic is None else logarithmic
    extent = _extent(shown, [p for p in points if p.coefficient in names], view, logarithmic)
    title, x_label = _labels.title(shown, view.x, names), _labels.axis_label(shown[0], view.x)
    return draw(Page(title, panels, labels, data_label, x_label, extent, logarithmic))
