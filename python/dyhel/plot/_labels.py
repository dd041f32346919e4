"""The words and symbols on a figure."""

from __future__ import annotations

import math
from collections.abc import Sequence

from .. import Result
from .._result import axis_unit
from ._measurement import CROSS_SECTION, SIGNED_AXES
from ._select import is_cross_section

_BOSONS = {"Z": "Z/γ*", "W+": "W⁺", "W-": "W⁻"}
_SYMBOLS = {
    "qt": "q_T",
    "lepton_pt": r"p_T^\ell",
    "lepton_eta": r"\eta^\ell",
    "lepton_abs_eta": r"|\eta^\ell|",
    "minus_pt": "p_T^-",
    "minus_eta": r"\eta^-",
    "minus_abs_eta": r"|\eta^-|",
    "plus_pt": "p_T^+",
    "plus_eta": r"\eta^+",
    "plus_abs_eta": r"|\eta^+|",
    "leading_pt": r"p_T^\mathrm{lead}",
    "subleading_pt": r"p_T^\mathrm{sub}",
    "product_pt": r"\sqrt{p_T^+ p_T^-}",
    "central_abs_eta": r"|\eta|_\mathrm{min}",
    "forward_abs_eta": r"|\eta|_\mathrm{max}",
    "missing_pt": r"p_T^\nu",
    "mt": "m_T",
    "cos_theta": r"\cos\,\theta",
    "phi": r"\phi",
    "phi_star": r"\phi^*",
}


def default_label(result: Result) -> str:
    info = result.info
    member = f"/{info['pdf_member']}" if info["pdf_member"] != "0" else ""
    remark = " (demonstration set)" if info["pdf_demonstration"] == "true" else ""
    return f"{info['calculation']}, {info['pdf']}{member}{remark}"


def _symbol(result: Result, axis: str) -> str:
    return "|y|" if axis == "y" and result.abs_y else _SYMBOLS.get(axis, axis)


def axis_label(result: Result, axis: str) -> str:
    unit = axis_unit(axis)
    return f"${_symbol(result, axis)}$" + (f" [{unit}]" if unit else "")


def quantity_label(result: Result, quantity: str, axis: str, normalised: bool) -> str:
    if not is_cross_section(quantity):
        return "$" + quantity.replace("A", "A_") + "$"
    helicity = quantity.removeprefix(CROSS_SECTION).removeprefix("_")
    helicity = helicity or ("" if result.is_fiducial else "UL")
    index = rf"_\mathrm{{{helicity}}}" if helicity else ""
    slope = rf"d$\sigma{index}$/d${_symbol(result, axis)}$"
    per = f"/{axis_unit(axis)}" if axis_unit(axis) else ""
    if normalised:
        return rf"1/$\sigma$ {slope}" + (f" [1{per}]" if per else "")
    return f"{slope} [pb{per}]"


def _range(result: Result, axis: str) -> str:
    low, high = result.edges[axis][[0, -1]]
    name = {"qt": "qT", "y": "|y|" if result.abs_y else "y"}.get(axis, axis)
    if high == math.inf and low == (-math.inf if name in SIGNED_AXES else 0):
        return f"all {name.strip('|')}"
    if high == math.inf:
        return f"{name} > {low:g} {axis_unit(axis)}".rstrip()
    return f"{low:g} < {name} < {high:g} {axis_unit(axis)}".rstrip()


def _process(result: Result) -> str:
    info = result.info
    beams = info["beams"].replace("pbar", "p̄").replace(" ", "")
    boson = _BOSONS.get(info["boson"], info["boson"])
    fiducial = ", fiducial" if result.is_fiducial else ""
    return f"{beams} → {boson}, √S = {float(info['sqrt_s']) / 1000:g} TeV{fiducial}"


def title(results: Sequence[Result], x: str, quantities: Sequence[str]) -> str:
    """Of results that have one bin along every axis but `x`."""
    regions = (", ".join(_range(r, axis) for axis in r.edges if axis != x) for r in results)
    parts = [" | ".join(dict.fromkeys(texts)) for texts in (map(_process, results), regions)]
    if set(quantities) != {CROSS_SECTION} and not results[0].is_fiducial:
        parts.append(f"{results[0].info['convention']} signs")
    return ", ".join(parts)
