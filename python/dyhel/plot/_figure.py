"""Drawing σ_UL and the angular coefficients against qT."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import FormatStrFormatter, LogLocator, NullFormatter

from .. import COEFFICIENTS, Result
from .._library import Floats
from .._result import BandKind
from ._compare import ChiSquared
from ._measurement import LAM_TUNG, Point, Range

# Okabe and Ito's colours, which stay apart for colour-blind readers.
_COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9")
_LINES = ("-", "--", "-.", ":")
_BANDS: Mapping[BandKind, tuple[str, dict[str, Any]]] = {
    "scale_uncorrelated": ("scales, uncorrelated", {"alpha": 0.12, "linewidth": 0}),
    "scale": ("scales", {"alpha": 0.3, "linewidth": 0}),
    "pdf": ("PDF", {"fill": False, "hatch": "//////", "linewidth": 0, "alpha": 0.7}),
    "pdf_symmetric": ("PDF, symmetric", {"fill": False, "hatch": "\\" * 6, "linewidth": 0}),
}
_LINE_HEIGHT = 0.07  # of a panel
_BOSONS = {"Z": "Z/γ*", "W+": "W⁺", "W-": "W⁻"}


class Curve(NamedTuple):
    label: str
    result: Result
    """With one bin in mass and one in rapidity."""
    bands: Sequence[BandKind]
    chi_squared: Mapping[str, ChiSquared]


def _colour(index: int) -> str:
    return _COLOURS[index % len(_COLOURS)]


def _line(index: int) -> dict[str, Any]:
    return {"color": _colour(index), "linestyle": _LINES[index % len(_LINES)], "linewidth": 1.3}


def _axis_label(quantity: str) -> str:
    if quantity == "sigma_UL":
        return r"d$\sigma_\mathrm{UL}$/d$q_T$ [pb/GeV]"
    return "$" + quantity.replace("A", "A_") + "$"


def _ranges(result: Result) -> str:
    """The ranges in mass and rapidity of a selected result."""
    (m_low, m_high), (y_low, y_high) = result.edges["m"], result.edges["y"]
    rapidity = f"{y_low:g} < {'|y|' if result.abs_y else 'y'} < {y_high:g}"
    if y_high == math.inf and y_low == (0 if result.abs_y else -math.inf):
        rapidity = "all y"
    return f"{m_low:g} < m < {m_high:g} GeV, {rapidity}"


def _process(result: Result) -> str:
    info = result.info
    beams = info["beams"].replace("pbar", "p̄").replace(" ", "")
    boson = _BOSONS.get(info["boson"], info["boson"])
    return f"{beams} → {boson}, √S = {float(info['sqrt_s']) / 1000:g} TeV"


def _title(curves: Sequence[Curve]) -> str:
    processes = " | ".join(dict.fromkeys(_process(curve.result) for curve in curves))
    regions = " | ".join(dict.fromkeys(_ranges(curve.result) for curve in curves))
    return f"{processes}, {regions}, {curves[0].result.info['convention']} signs"


def _shown(result: Result, quantity: str, values: Floats) -> Floats:
    """Cross sections per GeV, and gaps for empty bins."""
    flat = np.array(values).ravel()
    if quantity == "sigma_UL":
        flat /= np.diff(result.edges["qt"])
    return np.where(np.ravel(result.values("sigma_UL")) != 0, flat, np.nan)


def _draw_curve(axes: Axes, quantity: str, curve: Curve, index: int, view: Range) -> Floats:
    """Returns the central values that are in view."""
    result = curve.result
    edges = np.clip(result.edges["qt"], *view)
    hidden = np.where(np.diff(edges) > 0, 0, np.nan)
    central = _shown(result, quantity, result.values(quantity)) + hidden
    if np.isnan(central).all():
        return central
    for kind in curve.bands:
        low, high = (_shown(result, quantity, end) + hidden for end in result.band(quantity, kind))
        style = {"fill": True, **_BANDS[kind][1]}
        axes.stairs(high, edges, baseline=low, color=_colour(index), **style)
    axes.stairs(central, edges, baseline=None, **_line(index))
    return central


def _draw_points(axes: Axes, points: Sequence[Point], view: Range) -> None:
    low, high = np.clip([point.qt for point in points], *view).T
    centre = np.sqrt(low * high) if axes.get_xscale() == "log" else (low + high) / 2
    axes.errorbar(
        centre,
        [point.value for point in points],
        yerr=[point.error for point in points],
        xerr=np.abs([centre - low, high - centre]),
        fmt="o",
        color="black",
        markersize=2.5,
        linewidth=0.8,
        zorder=3,
    )


def _draw_chi_squared(axes: Axes, quantity: str, curves: Sequence[Curve]) -> None:
    """In a strip that is added above everything drawn, one line for each curve."""
    found = [(k, curve.chi_squared.get(quantity)) for k, curve in enumerate(curves)]
    texts = [(k, f"χ²/n = {c.value:.1f}/{c.points}") for k, c in found if c and c.points]
    for line, (index, text) in enumerate(texts):
        place = 0.04, 0.96 - _LINE_HEIGHT * line
        axes.text(*place, text, color=_colour(index), va="top", size=9, transform=axes.transAxes)
    if texts:
        low, high = axes.get_ylim()
        axes.set_ylim(low, low + (high - low) / max(0.5, 1 - _LINE_HEIGHT * len(texts)))


def _draw_panel(
    axes: Axes, quantity: str, curves: Sequence[Curve], points: Sequence[Point], view: Range
) -> None:
    axes.use_sticky_edges = False
    drawn = [_draw_curve(axes, quantity, curve, k, view) for k, curve in enumerate(curves)]
    central = np.concatenate(drawn)
    if quantity != "sigma_UL":
        axes.axhline(0, color="0.6", linewidth=0.6, zorder=0)
    elif (central > 0).any() and not (central < 0).any():
        axes.set_yscale("log")
    elif (central < 0).any():
        # Fixed order turns negative at low qT, and so may a single term or channel.
        axes.set_yscale("symlog", linthresh=float(np.nanmin(np.abs(central))) or 1)
    if points:
        _draw_points(axes, points, view)
    _draw_chi_squared(axes, quantity, curves)
    axes.set_ylabel(_axis_label(quantity))
    axes.tick_params(which="both", direction="in", top=True, right=True)


def _draw_legend(figure: Figure, curves: Sequence[Curve], data_label: str | None) -> None:
    entries: list[tuple[Artist, str]] = [
        (Line2D([], [], **_line(k)), curve.label) for k, curve in enumerate(curves)
    ]
    shade = _colour(0) if len(curves) == 1 else "0.3"
    for kind, (label, style) in _BANDS.items():
        if any(kind in curve.bands for curve in curves):
            entries.append((Patch(color=shade, **style), label))
    if data_label is not None:
        entries.append((Line2D([], [], color="black", marker="o", markersize=3), data_label))
    # Labels are the user's text: no mathematics, and no hiding of those that start with "_".
    legend = figure.legend(
        [handle for handle, _ in entries],
        ["label"] * len(entries),
        loc="outside lower center",
        ncols=min(len(entries), 5 if len(figure.axes) > 1 else 2),
        frameon=False,
    )
    for text, (_, label) in zip(legend.get_texts(), entries, strict=True):
        text.set(text=label, parse_math=False)


def _view(ranges: Sequence[Range], logarithmic: bool) -> Range:
    """A logarithmic axis cannot reach qT = 0, and shows the last 60% of such a bin."""
    starts = (low if low > 0 or not logarithmic else high / 2.5 for low, high in ranges)
    return min(starts), max(high for _, high in ranges)


def draw(
    curves: Sequence[Curve],
    points: Mapping[str, Sequence[Point]],
    *,
    data_label: str | None,
    qt: Range | None,
    lam_tung: bool,
    logarithmic: bool,
) -> Figure:
    """`points` are the measured ones of each coefficient."""
    quantities = (LAM_TUNG,) if lam_tung else ("sigma_UL", *COEFFICIENTS)
    side = math.isqrt(len(quantities))
    figure = Figure(figsize=(7, 5) if lam_tung else (12, 9), layout="constrained")
    grid = figure.subplots(side, side, sharex=True, squeeze=False)
    edges = [curve.result.edges["qt"] for curve in curves]
    ranges = [(float(e[k]), float(e[k + 1])) for e in edges for k in (0, len(e) - 2)]
    view = _view(ranges + [p.qt for q in quantities for p in points.get(q, ())], logarithmic)
    if qt is not None:
        view = (qt[0] if qt[0] > 0 else view[0], qt[1] if math.isfinite(qt[1]) else view[1])
    if logarithmic:
        grid[0, 0].set_xscale("log")
        narrow = view[1] < 30 * view[0]
        grid[0, 0].xaxis.set_major_locator(LogLocator(subs=(1, 2, 5) if narrow else (1,)))
        grid[0, 0].xaxis.set_major_formatter(FormatStrFormatter("%g"))
        grid[0, 0].xaxis.set_minor_formatter(NullFormatter())
    grid[0, 0].set_xlim(view)
    for axes, quantity in zip(grid.flat, quantities, strict=True):
        _draw_panel(axes, quantity, curves, points.get(quantity, ()), view)
    for axes in grid[-1]:
        axes.set_xlabel("$q_T$ [GeV]")
    figure.suptitle(_title(curves), parse_math=False, fontsize=10 if lam_tung else 12, wrap=True)
    _draw_legend(figure, curves, data_label)
    return figure
