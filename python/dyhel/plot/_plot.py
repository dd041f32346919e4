"""From results and a measurement to a figure."""

from __future__ import annotations

import warnings
from collections.abc import Sequence
from typing import TYPE_CHECKING, cast

from .. import InputError, Note, Result
from .._result import BandKind, Convention
from ._compare import (
    chi_squared,
    measured_regions,
    points_within,
    qt_range,
    select,
    select_in_convention,
)
from ._measurement import Measurement, Point, Range, Region

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# With the start of the names of the variations that each is made from.
_DEFAULT_BANDS: dict[BandKind, str] = {"scale": "mu_r=", "pdf": "member="}


def default_label(result: Result) -> str:
    info = result.info
    member = f"/{info['pdf_member']}" if info["pdf_member"] != "0" else ""
    remark = " (demonstration set)" if info["pdf_demonstration"] == "true" else ""
    return f"{info['calculation']}, {info['pdf']}{member}{remark}"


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
    bands: BandKind | Sequence[BandKind] | None = None,
    lam_tung: bool = False,
    logarithmic: bool = True,
) -> Figure:
    """σ_UL and A0 to A7 against qT in a 3×3 figure or, with `lam_tung`, A0 − A2 alone.

    The bins within `m` and `y` are summed: by default all, or with `data` its first region. The
    signs are those of the data, or else of the first result. `bands` are by default the scale
    and PDF bands that each result has.
    """
    from ._figure import Curve, draw

    if labels is None:
        labels = [default_label(result) for result in results]
    # One name is a sequence too, of letters.
    labels = [labels] if isinstance(labels, str) else labels
    bands = [bands] if isinstance(bands, str) else bands
    if not results or len(labels) != len(results):
        raise InputError(f"{len(results)} results need as many labels, not {len(labels)}")
    region, convention = Region(m, y), cast("Convention", results[0].info["convention"])
    low, high = qt_range(qt)
    series: dict[str, list[Point]] = {}
    if data is not None:
        regions = measured_regions(data, m, y)
        measured = _first_shared(results, regions)
        region, convention = regions[measured], data_convention
        series = points_within(data, measured, qt)
    curves = []
    for label, result in zip(labels, results, strict=True):
        selected = select_in_convention(result, region, convention)
        edges = selected.edges["qt"]
        if high <= edges[0] or low >= edges[-1]:
            raise InputError(f"{label} has no bins with qt between {low:g} and {high:g}")
        compared = {name: chi_squared(selected, points) for name, points in series.items()}
        curves.append(Curve(label, selected, _bands(selected, bands), compared))
    return draw(
        curves,
        series,
        data_label=data_label if series else None,
        qt=qt,
        lam_tung=lam_tung,
        logarithmic=logarithmic,
    )
