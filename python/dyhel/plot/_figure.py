"""Drawing panels of curves, bands and points. Nothing is computed here."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import FormatStrFormatter, LogLocator, MaxNLocator, NullFormatter

from .._library import Floats
from .._result import BandKind
from ._measurement import Range
from ._panels import Curve, Marks, Page, Panel

# Okabe and Ito's colours, which stay apart for colour-blind readers.
_COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9")
_LINES = ("-", "--", "-.", ":")
_BANDS: Mapping[BandKind, tuple[str, dict[str, Any]]] = {
    "scale_uncorrelated": ("scales, uncorrelated", {"alpha": 0.12, "linewidth": 0}),
    "perturbative": ("perturbative", {"alpha": 0.25, "linewidth": 0}),
    "scale": ("scales", {"alpha": 0.3, "linewidth": 0}),
    "pdf": ("PDF", {"fill": False, "hatch": "//////", "linewidth": 0, "alpha": 0.7}),
    "pdf_symmetric": ("PDF, symmetric", {"fill": False, "hatch": "\\" * 6, "linewidth": 0}),
}
_FLAGS: Mapping[str, tuple[str, dict[str, Any]]] = {
    "negative": ("cross section negative", {"edgecolor": "#E8A0A0", "hatch": "xx"}),
    "unresolved": ("A_i unresolved", {"edgecolor": "0.7", "hatch": ".."}),
    "cancelled": ("cancelled by the convention", {"edgecolor": "0.8", "hatch": "++"}),
}
_SHADE: dict[str, Any] = {"facecolor": "none", "linewidth": 0, "zorder": 0}
_LINE_HEIGHT = 0.07  # of a panel
_STEEP = 30  # a spectrum that falls by more than this factor gets a logarithmic scale
_NARROW = 100  # a logarithmic axis that spans less than this factor is labelled at 2 and 5 too
_WIDEST_RATIO = (0, 2)
_STACK = (1, 0.4)  # the heights of a panel and of its lower one
_SIZES = {1: (7, 5), 2: (11, 4.5), 3: (12, 3)}  # by columns: the width, and a row's height


def _colour(index: int) -> str:
    return _COLOURS[index % len(_COLOURS)]


def _line(index: int) -> dict[str, Any]:
    return {"color": _colour(index), "linestyle": _LINES[index % len(_LINES)], "linewidth": 1.3}


def _draw_curve(axes: Axes, curve: Curve, index: int, view: Range) -> None:
    edges = np.clip(curve.edges, *view)
    central, bands, flags = curve.prediction.scaled(1, np.where(np.diff(edges) > 0, 0, np.nan))
    for name, mask in flags.items():
        # Where runs of flagged bins begin and end.
        for low, high in edges[np.diff(mask, prepend=False, append=False)].reshape(-1, 2):
            axes.axvspan(low, high, **_SHADE, **_FLAGS[name][1])
    if np.isnan(central).all():
        return
    for kind, (low, high) in bands.items():
        style = {"fill": True, **_BANDS[kind][1]}
        axes.stairs(high, edges, baseline=low, color=_colour(index), **style)
    axes.stairs(central, edges, baseline=None, **_line(index))


def _draw_marks(axes: Axes, marks: Marks, view: Range) -> None:
    low, high = np.clip(marks.bins, *view).T
    centre = np.sqrt(low * high) if axes.get_xscale() == "log" else (low + high) / 2
    axes.errorbar(
        centre,
        marks.values,
        yerr=marks.errors.T,
        xerr=np.abs([centre - low, high - centre]),
        fmt="o",
        color="black",
        markersize=2.5,
        linewidth=0.8,
        zorder=3,
    )


def _draw_remarks(axes: Axes, remarks: Mapping[int, str]) -> None:
    """In a strip that is added above everything drawn, one line for each curve."""
    for line, (index, text) in enumerate(remarks.items()):
        place = 0.04, 0.96 - _LINE_HEIGHT * line
        axes.text(*place, text, color=_colour(index), va="top", size=9, transform=axes.transAxes)
    if remarks:
        scale = axes.yaxis.get_transform()
        low, high = scale.transform(np.array(axes.get_ylim()))
        top = low + (high - low) / max(0.5, 1 - _LINE_HEIGHT * len(remarks))
        axes.set_ylim(*scale.inverted().transform(np.array([low, top])))


def _in_view(curve: Curve, view: Range, flagged_too: bool) -> Floats:
    """At [central or end of a band, bin]."""
    central, bands, flags = curve.prediction
    kept = (np.diff(np.clip(curve.edges, *view)) > 0) & ~np.isnan(central)
    for mask in () if flagged_too else flags.values():
        kept &= ~mask
    return np.array([central, *(end for ends in bands.values() for end in ends)])[:, kept]


def _choose_scale(axes: Axes, panel: Panel, view: Range) -> None:
    central = np.concatenate([_in_view(curve, view, True)[0] for curve in panel.curves])
    if (central > 0).any() and not (central < 0).any():
        if central.max() > _STEEP * central.min():
            axes.set_yscale("log")
    elif (sizes := np.abs(central[central != 0])).size and sizes.max() > _STEEP * sizes.min():
        # Fixed order turns negative at low qT, and so may a single term or channel.
        axes.set_yscale("symlog", linthresh=10 ** math.floor(math.log10(sizes.min())))


def _choose_limits(axes: Axes, panel: Panel, view: Range) -> None:
    """Flagged bins may hold anything, and a ratio in a far tail too, so they do not set them."""
    values = [_in_view(curve, view, False).ravel() for curve in panel.curves]
    if sum(own.size for own in values) == 0:
        return
    if panel.marks is not None:
        down, up = panel.marks.errors.T
        values += [panel.marks.values - down, panel.marks.values + up]
    shown = np.concatenate([*values, [panel.level or 0]])
    if panel.level == 1 and np.median(np.abs(shown - 1)) < _WIDEST_RATIO[1] / 4:
        shown = shown[(shown > _WIDEST_RATIO[0]) & (shown < _WIDEST_RATIO[1])]
    low, high = np.nanmin(shown), np.nanmax(shown)
    if low < high:
        axes.set_ylim(low - 0.06 * (high - low), high + 0.06 * (high - low))


def _draw_panel(axes: Axes, panel: Panel, view: Range) -> None:
    axes.use_sticky_edges = False
    for index, curve in enumerate(panel.curves):
        _draw_curve(axes, curve, index, view)
    if panel.level is None:
        _choose_scale(axes, panel, view)
    else:
        axes.axhline(panel.level, color="0.6", linewidth=0.6, zorder=0)
    if panel.marks is not None:
        _draw_marks(axes, panel.marks, view)
    if panel.level is not None:
        _choose_limits(axes, panel, view)
    _draw_remarks(axes, panel.remarks)
    axes.set_ylabel(panel.label)
    axes.tick_params(which="both", direction="in", top=True, right=True)


def _legend_entries(page: Page) -> list[tuple[Artist, str]]:
    entries: list[tuple[Artist, str]] = [
        (Line2D([], [], **_line(k)), label) for k, label in enumerate(page.labels)
    ]
    predictions = [curve.prediction for panel in page.panels for curve in panel.curves]
    shade = _colour(0) if len(page.labels) == 1 else "0.3"
    for kind, (label, style) in _BANDS.items():
        if any(kind in prediction.bands for prediction in predictions):
            entries.append((Patch(color=shade, **style), label))
    if any(panel.marks is not None for panel in page.panels):
        entries.append((Line2D([], [], color="black", marker="o", markersize=3), page.data_label))
    for name, (label, style) in _FLAGS.items():
        if any(np.any(prediction.flags.get(name, False)) for prediction in predictions):
            entries.append((Patch(**_SHADE, **style), label))
    return entries


def _draw_legend(figure: Figure, entries: Sequence[tuple[Artist, str]], columns: int) -> None:
    """In as many of these columns as fit."""
    handles = [handle for handle, _ in entries]
    for count in range(min(len(entries), columns), 0, -1):
        # Labels are the user's text: no mathematics, and no hiding of those that start with "_".
        legend = figure.legend(
            handles,
            ["label"] * len(entries),
            loc="outside lower center",
            ncols=count,
            frameon=False,
        )
        for text, (_, label) in zip(legend.get_texts(), entries, strict=True):
            text.set(text=label, parse_math=False)
        if count == 1 or legend.get_window_extent().width <= figure.bbox.width:
            return
        legend.remove()


def _prepare_x(axes: Axes, page: Page) -> None:
    if page.logarithmic:
        axes.set_xscale("log")
        narrow = page.view[1] < _NARROW * page.view[0]
        axes.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5) if narrow else (1,)))
        axes.xaxis.set_major_formatter(FormatStrFormatter("%g"))
        axes.xaxis.set_minor_formatter(NullFormatter())
    axes.set_xlim(page.view)


def draw(page: Page) -> Figure:
    """`figure.axes` holds each panel, followed by its lower one if it has one."""
    columns = min(math.ceil(math.sqrt(len(page.panels))), max(_SIZES))
    columns = len(page.panels) if len(page.panels) <= max(_SIZES) else columns
    rows = math.ceil(len(page.panels) / columns)
    width, height = _SIZES[columns]
    stack = _STACK if any(panel.lower for panel in page.panels) else _STACK[:1]
    figure = Figure(figsize=(width, max(rows * height * sum(stack), 4)), layout="constrained")
    grid = figure.add_gridspec(rows * len(stack), columns, height_ratios=stack * rows, hspace=0)
    for place, panel in enumerate(page.panels):
        parts = [panel, panel.lower] if panel.lower else [panel]
        for row, part in enumerate(parts):
            cell = grid[place // columns * len(stack) + row, place % columns]
            axes = figure.add_subplot(cell, sharex=next(iter(figure.axes), None))
            _prepare_x(axes, page)
            _draw_panel(axes, part, page.view)
            if row > 0:
                axes.yaxis.set_major_locator(MaxNLocator(5, steps=(1, 2, 5, 10)))
                axes.ticklabel_format(axis="y", useOffset=False)
            if row + 1 == len(parts) and place + columns >= len(page.panels):
                axes.set_xlabel(page.x_label)
            else:
                axes.tick_params(labelbottom=False)
        figure.align_ylabels(figure.axes[-len(parts) :])
    figure.suptitle(page.title, parse_math=False, fontsize=10 if columns == 1 else 12, wrap=True)
    _draw_legend(figure, _legend_entries(page), 2 * columns - (columns > 2))
    return figure
