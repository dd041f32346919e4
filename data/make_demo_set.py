"""Write the bundled demonstration set: the Les Houches benchmark input, evolved at NNLO.

    pip install hoppet==2.3.0 numpy
    python data/make_demo_set.py [FOLDER]

The input and its parameters are those of the benchmark (hep-ph/0204316 and hep-ph/0511119), as
HOPPET supplies them, except that the top quark never becomes active. It is no fit to data.
"""

import argparse
import math
from pathlib import Path

import hoppet
import numpy as np
from numpy.typing import NDArray

NAME = "dyhel_demo"
INPUT_SCALE = math.sqrt(2.0)
INPUT_ALPHAS = 0.35
# The input has three flavours, so the charm mass lies just above its scale.
CHARM, BOTTOM, NO_TOP = 1.414214, 4.5, 1e10
LOOPS = 3
MZ = 91.1876

X_MIN, X_KNOTS = 1e-10, 190
# Lowest scale, highest scale, number of knots and active flavours of each subgrid.
SUBGRIDS = ((1.0, CHARM, 6, 3), (CHARM, BOTTOM, 14, 4), (BOTTOM, 1e5, 48, 5))
ALPHAS_KNOTS_PER_Q_KNOT = 4
PARTONS = range(-5, 6)


def rounded(values: NDArray[np.float64]) -> list[float]:
    """Knots as the file holds them, so that each value belongs to its printed knot."""
    return [float(f"{value:.8g}") for value in values]


def x_knots() -> list[float]:
    """Even in a variable that is ln x at small x and closes up towards x = 1."""
    log_x = np.linspace(math.log(X_MIN), 0, 200_001)
    x = np.exp(log_x)
    stretched = log_x + 0.012 * log_x**2 + 9 * x + 4 * np.sqrt(x)
    even = np.linspace(stretched[0], stretched[-1], X_KNOTS)
    return rounded(np.exp(np.interp(even, stretched, log_x)))


def q_knots(low: float, high: float, count: int) -> list[float]:
    """Even in ln ln (Q / Lambda), in which the evolution is nearly uniform."""
    scale = 0.25
    ends = np.log(np.log(np.array([low, high]) / scale))
    return rounded(scale * np.exp(np.exp(np.linspace(ends[0], ends[1], count))))


def inside(q: float, low: float, high: float) -> float:
    """At NNLO the densities jump at a threshold, so an end knot is read on its own side."""
    return min(max(q, low * (1 + 1e-8)), high * (1 - 1e-8))


def evolve() -> None:
    hoppet.SetPoleMassVFN(CHARM, BOTTOM, NO_TOP)
    hoppet.StartExtended(24.0, 0.04, 1.0, 1.1e5, 0.01, LOOPS, -6, hoppet.factscheme_MSbar)
    hoppet.Evolve(INPUT_ALPHAS, INPUT_SCALE, LOOPS, 1.0, hoppet.BenchmarkPDFunpol, INPUT_SCALE)


def short(value: float) -> str:
    """Seven digits, without the characters that would only take up room."""
    if value == 0:
        return "0"
    mantissa, exponent = f"{value:.6e}".split("e")
    return mantissa if int(exponent) == 0 else f"{mantissa}e{int(exponent)}"


def block(low: float, high: float, count: int, flavours: int) -> list[str]:
    xs, qs = x_knots(), q_knots(low, high, count)
    lines = [" ".join(map(repr, xs)), " ".join(map(repr, qs))]
    lines.append(" ".join(str(parton or 21) for parton in PARTONS))
    for x in xs:
        for q in qs:
            xf = hoppet.Eval(x, inside(q, low, high))
            row = [xf[p + 6] if abs(p) <= flavours and x < 1 else 0.0 for p in PARTONS]
            lines.append(" ".join(map(short, row)))
    return [*lines, "---"]


def info() -> list[str]:
    scales, values = [], []
    for low, high, count, _ in SUBGRIDS:
        for q in q_knots(low, high, ALPHAS_KNOTS_PER_Q_KNOT * count):
            scales.append(repr(q))
            values.append(f"{hoppet.AlphaS(inside(q, low, high)):.9f}")
    return [
        'SetDesc: "The Les Houches benchmark input, evolved at NNLO with HOPPET. '
        'For demonstration only: it is no fit to data."',
        "Authors: the dyhel developers",
        "Reference: hep-ph/0511119 (input), arXiv:0804.3755 (HOPPET)",
        "SetIndex: 0",
        "Demonstration: true",
        "Format: lhagrid1",
        "DataVersion: 1",
        "NumMembers: 1",
        "Particle: 2212",
        f"Flavors: {[parton or 21 for parton in PARTONS]}",
        f"OrderQCD: {LOOPS - 1}",
        "FlavorScheme: variable",
        "NumFlavors: 5",
        f"XMin: {X_MIN:.1e}",
        "XMax: 1",
        f"QMin: {SUBGRIDS[0][0]}",
        f"QMax: {SUBGRIDS[-1][1]}",
        f"MZ: {MZ}",
        "MUp: 0",
        "MDown: 0",
        "MStrange: 0",
        f"MCharm: {CHARM:.8g}",
        f"MBottom: {BOTTOM}",
        f"MTop: {NO_TOP:.1e}",
        f"AlphaS_MZ: {hoppet.AlphaS(MZ):.7f}",
        f"AlphaS_OrderQCD: {LOOPS - 1}",
        "AlphaS_Type: ipol",
        f"AlphaS_Qs: [{', '.join(scales)}]",
        f"AlphaS_Vals: [{', '.join(values)}]",
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description="Write the bundled demonstration set.")
    parser.add_argument("folder", nargs="?", type=Path, default=Path(__file__).parent / NAME)
    folder = parser.parse_args().folder
    evolve()
    member = ["PdfType: central", "Format: lhagrid1", "---"]
    for subgrid in SUBGRIDS:
        member += block(*subgrid)
    folder.mkdir(parents=True, exist_ok=True)
    (folder / f"{NAME}.info").write_text("\n".join(info()) + "\n", encoding="ascii")
    (folder / f"{NAME}_0000.dat").write_text("\n".join(member) + "\n", encoding="ascii")


if __name__ == "__main__":
    main()
