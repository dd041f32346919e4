"""PineAPPL grids. The library makes the weights, and the package `pineappl` holds them."""

from __future__ import annotations

import ctypes
import itertools
import os
import sys
import tempfile
from pathlib import Path
from typing import Any

import numpy as np

from . import _library as library
from ._calculate import warn
from ._card import Card, CardSource
from ._files import check_writable, write_whole
from ._library import Error, Floats, Handle, InputError, Part
from ._pdf import PARTONS
from ._result import Result, axis_unit, quantity_number
from ._runner import Progress, Runner

_ENDINGS = (".pineappl.lz4", ".pineappl")
_PROTON = 2212
_ELECTROWEAK_POWER = 2  # of alpha, which to PineAPPL is only a label


def _pineappl() -> Any:
    try:
        import pineappl
    except ModuleNotFoundError:
        command = f"{sys.executable} -m pip install pineappl"
        raise Error(f"grids need the package pineappl: run `{command}`") from None
    if not hasattr(getattr(pineappl, "boc", None), "BinsWithFillLimits"):
        raise Error("grids need version 1 of the package pineappl, or a later one")
    return pineappl


def _listed(name: str, handle: Handle) -> list[Any]:
    count = ctypes.c_size_t()
    start = library.function(name)(handle, count)
    return list(start[: count.value])


def _channels(handle: Handle) -> list[list[tuple[list[int], float]]]:
    channels: list[list[tuple[list[int], float]]] = []
    pairs = list(itertools.product(PARTONS, repeat=2))
    while start := library.function("pineappl_channel")(handle, len(channels)):
        factors = zip(pairs, start[: len(pairs)], strict=True)
        channels.append([(list(pair), factor) for pair, factor in factors if factor != 0])
    return channels


def _axes(result: Result) -> dict[str, Floats]:
    """Those that have several bins, or else the mass."""
    return {a: edges for a, edges in result.edges.items() if len(edges) > 2} or {
        "m": result.edges["m"]
    }


def _empty_grid(handle: Handle, result: Result) -> Any:
    pineappl = _pineappl()
    boc, convolutions, interpolation = pineappl.boc, pineappl.convolutions, pineappl.interpolation
    orders = [
        boc.Order(order.alphas, _ELECTROWEAK_POWER, order.log_xi_r, order.log_xi_f, 0)
        for order in _listed("pineappl_orders", handle)
    ]
    ranges = (itertools.pairwise(edges.tolist()) for edges in _axes(result).values())
    limits = [list(own) for own in itertools.product(*ranges)]
    plain = convolutions.ConvType(polarized=False, time_like=False)
    beams = [-_PROTON if beam == "pbar" else _PROTON for beam in result.info["beams"].split()]
    # These serve only whoever goes on to fill the grid with events.
    in_scale = interpolation.Interp(1e2, 1e8, 40, 3, map=interpolation.MappingMethod.ApplGridH0)
    in_x = interpolation.Interp(2e-7, 1, 50, 3, map=interpolation.MappingMethod.ApplGridF2)
    scale = boc.ScaleFuncForm.Scale(0)
    return pineappl.grid.Grid(
        pid_basis=pineappl.pids.PidBasis.Pdg,
        channels=[boc.Channel(channel) for channel in _channels(handle)],
        orders=orders,
        bins=boc.BinsWithFillLimits.from_limits_and_normalizations(limits, [1.0] * len(limits)),
        convolutions=[convolutions.Conv(plain, beam) for beam in beams],
        interpolations=[in_scale, in_x, in_x],
        kinematics=[boc.Kinematics.Scale(0), boc.Kinematics.X(0), boc.Kinematics.X(1)],
        scale_funcs=boc.Scales(ren=scale, fac=scale, frg=boc.ScaleFuncForm.NoScale(0)),
    )


def _take_subgrids(handle: Handle, grid: Any, place: int) -> None:
    """Ours multiply x f(x), and PineAPPL's f(x)."""
    scales, x = (np.array(_listed(f"pineappl_{name}", handle)) for name in ("scales", "x"))
    for order, channel in np.ndindex(len(grid.orders()), len(grid.channels())):
        if start := library.function("pineappl_subgrid")(handle, order, channel):
            weights = np.ctypeslib.as_array(start, (len(scales), len(x), len(x)))
            # Most orders use only every other node.
            nonzero = np.asarray(weights.any(axis=0))
            used = np.flatnonzero(nonzero.any(axis=0) | nonzero.any(axis=1))
            if used.size > 0:
                own = weights[:, used[:, None], used] * np.outer(x[used], x[used])
                nodes = [(scales**2).tolist(), x[used].tolist(), x[used].tolist()]
                subgrid = _pineappl().subgrid.ImportSubgridV1(np.ascontiguousarray(own), nodes)
                grid.set_subgrid(order, place, channel, subgrid.into())


def _describe(grid: Any, result: Result, quantity: str, deviation: float, alike: bool) -> None:
    info, helicity = result.info, quantity.removeprefix("sigma").lstrip("_")
    entries = {
        "description": f"{info['boson']} at {info['sqrt_s']} GeV, {info['calculation']}",
        "y_label": quantity,
        "y_label_tex": rf"$\sigma_\mathrm{{{helicity}}}$" if helicity else r"$\sigma$",
        "y_unit": "pb",
        "dyhel_version": info["version"],
        "dyhel_card": result.card,
        "dyhel_notes": "\n".join(result.notes),
        "dyhel_deviation": f"{deviation:.1e}",
        "dyhel_same_densities_in_both_beams": str(alike).lower(),
    }
    for number, axis in enumerate(_axes(result), 1):
        name = "abs_y" if axis == "y" and result.abs_y else axis
        entries[f"x{number}_label"] = name
        entries[f"x{number}_label_tex"] = name.replace("_", r"\_")
        entries[f"x{number}_unit"] = axis_unit(axis)
    for key, text in entries.items():
        grid.set_metadata(key, text)


def _write(grid: Any, path: Path) -> None:
    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder, "grid")
        (grid.write_lz4 if path.name.lower().endswith(".lz4") else grid.write)(str(scratch))
        write_whole(path, scratch.read_bytes())


def _check_output(path: Path) -> None:
    if not path.name.lower().endswith(_ENDINGS):
        raise InputError(f"{path}: end the name of a grid with {' or '.join(_ENDINGS)}")
    check_writable(path)


class _Filler:
    """The library's side of a grid, with progress counted through all its bins."""

    def __init__(self, card: Card, quantity: str, threads: int, progress: Progress | None) -> None:
        self._card, self._progress, self._bins, self._done = card, progress, 0, 0
        self._runner = Runner(threads, self._report)
        arguments = card.handle, quantity_number(quantity), self._runner.options
        self.handle = self._runner.run(
            lambda: Handle("pineappl", "pineappl_prepare", *arguments), lambda: card.beams
        )
        self.result = Result(Part(self.handle, "pineappl_result"))
        self._bins = self.result.values("sigma").size

    def _report(self, fraction: float) -> None:
        if self._progress is not None:
            self._progress((self._done + fraction) / self._bins if self._bins else 0)

    def _fill(self) -> tuple[float, str | None]:
        deviation = ctypes.c_double()
        shortfall = library.call("pineappl_fill", self.handle, self._done, ctypes.byref(deviation))
        return deviation.value, shortfall

    def fill(self, grid: Any) -> tuple[float, str | None]:
        """Gives the largest deviation from the run, and a message if it is too large."""
        outcomes = []
        while self._done < self._bins:
            outcomes.append(self._runner.run(self._fill, lambda: self._card.beams))
            _take_subgrids(self.handle, grid, self._done)
            self._done += 1
        deviation, worst = max(outcomes, key=lambda outcome: outcome[0])
        missed = sum(shortfall is not None for _, shortfall in outcomes)
        others = f", and {missed - 1} more miss it by less" if missed > 1 else ""
        return deviation, worst + others if worst else self.handle.shortfall


def make_grid(
    card: Card, quantity: str, threads: int, progress: Progress | None, paths: list[Path]
) -> tuple[Any, tuple[str, ...], str | None]:
    """The grid, the warnings about it, and a message if it falls short of its precision."""
    flags = _pineappl().grid.GridOptFlag
    for path in paths:
        _check_output(path)
    filler = _Filler(card, quantity, threads, progress)
    grid = _empty_grid(filler.handle, filler.result)
    deviation, shortfall = filler.fill(grid)
    alike = bool(library.function("pineappl_beams_alike")(filler.handle))
    grid.optimize_using([flags.SymmetrizeChannels] * alike)
    grid.optimize_using([flags.OptimizeNodes, flags.OptimizeSubgridType, flags.StripEmptyChannels])
    _describe(grid, filler.result, quantity, deviation, alike)
    for path in paths:
        _write(grid, path)
    return grid, filler.result.notes, shortfall


def grid(
    card: CardSource = None,
    /,
    path: str | os.PathLike[str] | None = None,
    *,
    quantity: str = "sigma",
    threads: int = 0,
    progress: Progress | None = None,
    **settings: Any,
) -> Any:
    """The card's bins as a `pineappl.grid.Grid` in pb, which is also written to `path` if given.

    `quantity` is "sigma", or one of "sigma_UL", "sigma_0" ... "sigma_7". The other arguments are
    those of `run`. Needs the package `pineappl`.
    """
    paths = [] if path is None else [Path(path)]
    own = Card(card, settings)
    made, notes, shortfall = make_grid(own, quantity, threads, progress, paths)
    warn(own.notes + notes, shortfall)
    return made
