"""From results and a measurement to a figure and χ² values."""

from __future__ import annotations

import math
import warnings
from collections.abc import Sequence
from typing import TYPE_CHECKING, cast

from .. import COEFFICIENTS, InputError, Note, Result
from .._result import BandKind, Convention
from ._compare import ChiSquared, chi_squared, select
from ._measurement import LAM_TUNG, Measurement, Point, Range, Region

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_DEFAULT_BANDS: dict[BandKind, str] = {"scale": "mu_r=", "pdf": "member="}


def default_label(result: Result) -> str:
    info = result.info
    member = f"/{info['pdf_member']}" if info["pdf_member"] != "0" else ""
    remark = " (demonstration set)" if info["pdf_demonstration"] == "true" else ""
    return f"{info['calculation']}, {info['pdf']}{member}{remark}"


def _series(data: Measurement, region: Region, qt: Range | None) -> dict[str, list[Point]]:
    low, high = qt or (0, math.inf)
    if not 0 <= low < high:
        raise InputError(f"{low:g} to {high:g} is not a range of qt")
    every = {name: data.series(name, region) for name in (*COEFFICIENTS, LAM_TUNG)}
    kept = {n: [p for p in s if low <= p.qt[0] and p.qt[1] <= high] for n, s in every.items()}
    return {name: points for name, points in kept.items() if points}


def measured_regions(
    data: Measurement, m: Range | None = None, y: Range | None = None
) -> dict[Region, Region]:
    """The measured regions that agree with `m` and `y`, each with those filling what it omits."""
    wanted = Region(m and (m[0], m[1]), y and (y[0], y[1]))
    found = {
        region: Region(region.m or wanted.m, region.y or wanted.y)
        for region in data.regions
        if all(None in pair or pair[0] == pair[1] for pair in zip(region, wanted, strict=True))
    }
    if not found:
        listed = "; ".join(name_region(region) for region in data.regions[:10])
        raise InputError(f"the measurement has no points for {name_region(wanted)}, only {listed}")
    return found


def name_region(region: Region) -> str:
    ranges = [(axis, ends) for axis, ends in region._asdict().items() if ends is not None]
    return ", ".join(f"{axis} {low:g} to {high:g}" for axis, (low, high) in ranges) or "all bins"


def compare(
    result: Result,
    data: Measurement,
    *,
    m: Range | None = None,
    y: Range | None = None,
    qt: Range | None = None,
    data_convention: Convention = "lhc",
) -> dict[Region, dict[str, ChiSquared]]:
    """χ² of each coefficient, for each measured region that the result has the edges for."""
    table, reasons = {}, []
    for region, filled in measured_regions(data, m, y).items():
        try:
            selected = _in_convention(result, filled, data_convention)
        except InputError as failure:
            reasons.append(f"the measurement for {name_region(filled)} cannot be used: {failure}")
        else:
            series = _series(data, region, qt)
            table[region] = {name: chi_squared(selected, own) for name, own in series.items()}
    if not table:
        raise InputError(reasons[0])
    for reason in reasons:
        warnings.warn(reason, Note, stacklevel=2)
    return table


def _in_convention(result: Result, region: Region, convention: Convention) -> Result:
    """Signs go first: they may differ between the rapidity bins that are merged."""
    return select(result if result.is_point else result.convert(convention), region)


def _bands(result: Result, wanted: Sequence[BandKind] | None) -> list[BandKind]:
    """Those wanted, or the usual ones, as far as the result has the variations for them."""
    usual = [
        k for k, v in _DEFAULT_BANDS.items() if any(n.startswith(v) for n in result.variations)
    ]
    kept = []
    for kind in usual if wanted is None else wanted:
        try:
            result.band("A0", kind)
        except InputError as failure:
            warnings.warn(str(failure), Note, stacklevel=3)
        else:
            kept.append(kind)
    return kept


def _first_shared(results: Sequence[Result], regions: dict[Region, Region]) -> Region:
    """The first measured region that every result has the edges for, or else the first of all."""
    for region, filled in regions.items():
        try:
            for result in results:
                select(result, filled)
        except InputError:
            continue
        return region
    return next(iter(regions))


def plot(
    *results: Result,
    labels: Sequence[str] | None = None,
    data: Measurement | None = None,
    data_label: str = "measured",
    data_convention: Convention = "lhc",
    m: Range | None = None,
    y: Range | None = None,
    qt: Range | None = None,
    bands: Sequence[BandKind] | None = None,
    lam_tung: bool = False,
    logarithmic: bool = True,
) -> Figure:
    """σ_UL and A0 to A7 against qT in a 3×3 figure or, with `lam_tung`, A0 − A2 alone.

    The bins within `m` and `y` are summed: by default all, or with `data` its first region. The
    signs are those of the data, or else of the first result. `bands` are by default the scale
    and PDF bands that each result has.
    """
    from ._figure import Curve, draw

    labels = [default_label(result) for result in results] if labels is None else labels
    if not results or len(labels) != len(results):
        raise InputError(f"{len(results)} results need as many labels, not {len(labels)}")
    region, convention = Region(m, y), cast("Convention", results[0].info["convention"])
    series = _series(Measurement(()), region, qt)
    if data is not None:
        regions = measured_regions(data, m, y)
        measured = _first_shared(results, regions)
        region, convention, series = regions[measured], data_convention, _series(data, measured, qt)
    curves = []
    for label, result in zip(labels, results, strict=True):
        selected = _in_convention(result, region, convention)
        edges = selected.edges["qt"]
        if qt is not None and (qt[1] <= edges[0] or qt[0] >= edges[-1]):
            raise InputError(f"{label} has no bins with qt between {qt[0]:g} and {qt[1]:g}")
        fits = {name: chi_squared(selected, points) for name, points in series.items()}
        curves.append(Curve(label, selected, _bands(selected, bands), fits))
    return draw(
        curves,
        series,
        data_label=data_label if series else None,
        qt=qt,
        lam_tung=lam_tung,
        logarithmic=logarithmic,
    )
