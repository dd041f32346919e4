"""What the names in a HEPData table mean. They are free text, in LaTeX or in HEPData's capitals."""

from __future__ import annotations

import math
import re

from ..._result import LEPTON_AXES
from .._measurement import LAM_TUNG, Range
from .._text import is_number

NORMALISED = "normalised"
PICOBARNS = {"pb": 1.0, "fb": 1e-3, "nb": 1e3}

_GEV = {"": 1.0, "gev": 1.0, "tev": 1e3, "mev": 1e-3}
_LETTERS = str.maketrans(
    {"σ": "sigma", "φ": "phi", "ϕ": "phi", "η": "eta", "θ": "theta", "μ": "mu", "ℓ": "l", "²": "2"}
)
_DECORATION = re.compile(
    r"\\(math\w\w|text\w*|rm|it|left|right|times|cdot|operatorname|,|;|!)|^bin\b|[\s$\\{}_^~]"
)
_BOSON = r"(z0?(/?gamma\*?)?|w[+-]?|v|ll|l\+l-|ee|e\+e-|mumu|mu\+mu-|dilepton|dimuon|boson)"
_LEPTON = r"(l|lep|lepton|e|electron|mu|muon)[+-]?"
_AXES = {
    r"(var)?phi(eta)?(\*|star|ast)(eta)?": "phi_star",
    rf"(pt|qt|pperp){_BOSON}?|{_BOSON}(pt|qt)": "qt",
    rf"(pt|et){_LEPTON}|{_LEPTON}(pt|et)|p{_LEPTON}t": "lepton_pt",
    rf"p{_BOSON}t": "qt",
    rf"(y|yrap|rapidity){_BOSON}?|{_BOSON}(y|rapidity)": "y",
    rf"(eta|etarap)({_LEPTON})?|{_LEPTON}eta": "lepton_eta",
    rf"mt{_BOSON}?": "mt",
    rf"(m|mass|q){_BOSON}?|{_BOSON}mass": "m",
    r"costheta\*?(cs)?\*?": "cos_theta",
}
_ABSOLUTE = {"y": "abs_y", "lepton_eta": "lepton_abs_eta"}
_DERIVATIVE = re.compile(r"d([23]?)\(?sig(?:ma)?[^/]*/(.*)")
_DIFFERENTIAL = re.compile(r"d[(|]?(abs|[pq]t|y|eta|m|phi|cos)")
_NORMALISED = re.compile(r"1/\(?sig|sig(ma)?-1|normali[sz]ed")
_DECIMAL = r"[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?"
_SPAN = re.compile(rf"\[?({_DECIMAL})(?:-+|to|,|<=?[^<]*<=?)({_DECIMAL})\]?(?:gev)?")
_BELOW = re.compile(rf"[^<\d]*<=?({_DECIMAL})")
_LONGEST_NAME = 300  # no pattern needs more, and some take time in its square


def plain(name: str) -> str:
    """Without case, blanks and typesetting."""
    text = name[:_LONGEST_NAME].lower().translate(_LETTERS).replace(r"\ell", "l")
    # \frac{a}{b} becomes a/b.
    text = _DECORATION.sub("", re.sub(r"\}\s*\{", "/", text) if "frac" in text else text)
    return text.replace("frac", "")


def axis_named(name: str) -> str | None:
    """The axis as a card calls it, or None if the name does not tell."""
    if name in LEPTON_AXES:
        return name
    text = plain(name)
    absolute = text.startswith("abs") or "|" in text or "vert" in text
    text = re.sub(r"^abs|[lr]?vert|[|(),]|(?<=\()[pc]=\d", "", text)
    for pattern, axis in _AXES.items():
        if re.fullmatch(pattern, text):
            return _ABSOLUTE.get(axis) if absolute else axis
    return None


def in_gev(units: str) -> float | None:
    """What takes an axis's edges to our units, or None if that is unknown."""
    return _GEV.get(re.sub(r"/c(\*\*)?2?$|^-$|^rad$", "", plain(units)))


def is_energy(name: str) -> bool:
    return re.fullmatch(r"sqrt\(?s\)?", plain(name)) is not None


def span(text: str, axis: str) -> Range | None:
    """The range in "66-116", "66 TO 116" or "66 < m < 116", and for |y| in "< 2.4"."""
    text = plain(text)
    if not is_number(text) and (found := _SPAN.fullmatch(text)):
        ends = float(found[1]), float(found[2])
    elif axis in _ABSOLUTE.values() and (found := _BELOW.fullmatch(text)):
        ends = 0.0, float(found[1])
    else:
        return None
    return ends if ends[0] < ends[1] < math.inf else None


def coefficient_named(name: str) -> str | None:
    text = re.sub(r"[()]|reg(ulari[sz]ed)?", "", plain(name)).upper()
    return text if re.fullmatch("A[0-7]", text) or text == LAM_TUNG else None


def mentions_cross_section(text: str) -> bool:
    return re.search(r"sig(?!n)|crosssection", plain(text)) is not None


def is_normalised(text: str) -> bool:
    return _NORMALISED.search(plain(text)) is not None


def barns(text: str) -> str | None:
    found = re.search(r"(?<![a-z])[pfn]b(?![a-z]|[\W_]*-1)", text[:_LONGEST_NAME].lower())
    return found and found[0]


def derivative(text: str) -> tuple[int, str] | None:
    """The order of the derivative that the text names, and what follows its stroke."""
    found = _DERIVATIVE.search(plain(text))
    return found and (max(int(found[1] or 1), len(_DIFFERENTIAL.findall(found[2]))), found[2])
