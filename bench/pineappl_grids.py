"""Prints the figures of docs/pineappl.md. Needs the packages pineappl and neopdf-hep, and both PDF
sets on LHAPDF_DATA_PATH and NEOPDF_DATA_PATH.

    PYTHONPATH=python python bench/pineappl_grids.py [NAME...]
"""

import math
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

import numpy as np
from neopdf.pdf import PDF
from pineappl.convolutions import Conv, ConvType

import dyhel

MADE_WITH, CONVOLVED_WITH = "CT18NNLO", "NNPDF40_nnlo_as_01180"
SCALES = [(1, 1), (2, 0.5), (0.5, 2)]

_ETA = [0, 0.21, 0.42, 0.63, 0.84, 1.05, 1.37, 1.52, 1.74, 1.95, 2.18, 2.5]
_HARD = [25, math.inf]
_W = {
    "boson": "W+",
    "term": "total",
    "cuts": {"lepton_pt": _HARD, "missing_pt": _HARD, "mt": [40, math.inf]},
    "bins": {"m": [50, 150], "lepton_abs_eta": _ETA},
}
CARDS: dict[str, dict[str, Any]] = {
    "w": {**_W, "sqrt_s": 7000},
    "w_tevatron": {
        **_W,
        "sqrt_s": 1960,
        "beams": ["p", "pbar"],
        "bins": {"m": [50, 150], "lepton_eta": np.linspace(-2.2, 2.2, 12)},
    },
    "z": {
        "boson": "Z",
        "sqrt_s": 13000,
        "term": "total",
        "cuts": {"lepton_pt": _HARD, "lepton_abs_eta": [0, 2.5]},
        "bins": {"m": [66, 116], "minus_abs_eta": _ETA},
    },
    "z_jet": {
        "boson": "Z",
        "sqrt_s": 8000,
        "bins": {"m": [80, 100], "abs_y": [0, 1, 2, 3.5], "qt": [10, 20, 50, 100, 250, 600]},
    },
}


def measure(name: str, path: Path) -> None:
    start = time.process_time()
    grid = dyhel.grid(CARDS[name], path, pdf=MADE_WITH, threads=1)
    seconds, megabytes = time.process_time() - start, path.stat().st_size / 1e6
    print(f"{name:12} {seconds:7.1f} s {megabytes:6.1f} MB", end="", flush=True)
    other = PDF.mkPDF(CONVOLVED_WITH, 0)
    proton = Conv(ConvType(polarized=False, time_like=False), 2212)
    values = grid.convolve([proton], [other.xfxQ2], other.alphasQ2, xi=[(*xi, 1) for xi in SCALES])
    run = dyhel.run(CARDS[name], pdf=CONVOLVED_WITH, variations={"scales": SCALES[1:]}, threads=1)
    expected = np.array([np.ravel(run.values("sigma", k)) for k in range(len(SCALES))])
    worst = np.abs(values.reshape(-1, len(SCALES)).T / expected - 1).max()
    print(f"{worst:9.1e}", flush=True)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        for chosen in sys.argv[1:] or CARDS:
            measure(chosen, Path(folder, "grid.pineappl.lz4"))
