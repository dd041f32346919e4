"""Draw the figure of NLL, NNLL and N3LL in docs/low-qt.md, and print the sizes of its limits."""

import argparse
from pathlib import Path
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from numpy.typing import NDArray
from PIL import Image

import dyhel

Floats = NDArray[np.float64]

EDGES = np.array([*range(16), *range(16, 40, 2), *range(40, 101, 4)], dtype=float)
COLOURS = {"nll": "#E69F00", "nnll": "#009E73", "n3ll": "#0072B2"}


def run(pdf: str, bins: dict[str, Any] | None = None, **settings: Any) -> dyhel.Result:
    region = {"m": [66, 116], "abs_y": [0, 1], "qt": EDGES.tolist()} | (bins or {})
    card = {"boson": "Z", "sqrt_s": 13000, "term": "total", "precision": 5e-4, "bins": region}
    return dyhel.run(card, pdf=pdf, threads=1, **settings)


def sigma(result: dyhel.Result) -> Floats:
    return np.ravel(result.values("sigma_UL"))


def print_limits(pdf: str, central: Floats) -> None:
    n3ll = {"accuracy": "n3ll"}
    whole = {"qt": None}
    fixed = run(pdf, whole, precision=1e-4)
    matched = sigma(run(pdf, whole, resummation=n3ll))[0]
    print(f"matched integral over NNLO: {matched / sigma(fixed)[0] - 1:+.2%}")
    for name, change in ("q0 = 5", {"q0": 5}), ("no F_np", {"nonperturbative": False}):
        shift = sigma(run(pdf, resummation=n3ll | change)) / central - 1
        for low, high in (0, 1), (1, 5), (5, 10), (10, 30), (30, 72):
            part = shift[(EDGES[:-1] >= low) & (EDGES[1:] <= high)]
            print(f"{name}, {low} to {high} GeV: {part.min():+.2%} to {part.max():+.2%}")
    for m in 91, 172, 250, 344:
        bins = {"m": [m, m + 1], "qt": [0, m]}
        values = [
            run(pdf, bins, term="resummed", resummation=n3ll, triangle=kind, precision=1e-6)
            for kind in ("none", "heavy")
        ]
        axial = np.ravel(values[1].sigma - values[0].sigma) / sigma(values[0])
        print(f"axial singlet at m = {m}: {axial[0]:+.1e} in UL and {axial[5]:+.1e} in 4, of UL")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--pdf", default="NNPDF40_nnlo_as_01180")
    parser.add_argument("--output", default=Path(__file__).with_suffix(".png"))
    arguments = parser.parse_args()
    results = {
        name: run(arguments.pdf, resummation={"accuracy": name}, variations={"perturbative": True})
        for name in COLOURS
    }
    best = sigma(results["n3ll"])
    print_limits(arguments.pdf, best)

    figure, panels = plt.subplots(
        2, sharex=True, figsize=(7, 6), height_ratios=(3, 2), layout="constrained"
    )
    for name, result in results.items():
        low, high = map(np.ravel, result.band("sigma_UL", "perturbative"))
        label = result.info["calculation"].removesuffix(", total")
        for axes, unit in zip(panels, (np.diff(EDGES), best), strict=True):
            colour = COLOURS[name]
            axes.stairs(
                high / unit, EDGES, baseline=low / unit, fill=True, color=colour, alpha=0.25
            )
            axes.stairs(sigma(result) / unit, EDGES, baseline=None, color=colour, label=label)
    panels[0].set(ylabel="dσ/dqT [pb/GeV]", ylim=(0, None))
    panels[0].set_title(f"Z/γ* at 13 TeV, 66 < m < 116 GeV, |y| < 1, {arguments.pdf}", size=10)
    panels[0].legend(frameon=False)
    panels[1].set(xlabel="qT [GeV]", ylabel="ratio to NNLO+N3LL", ylim=(0.55, 1.35), xlim=(0, 100))
    panels[1].set_xscale("function", functions=(lambda x: np.sqrt(np.maximum(x, 0)), np.square))
    panels[1].set_xticks([0, 1, 2, 5, 10, 20, 30, 50, 70, 100])
    figure.savefig(arguments.output, dpi=100)
    Image.open(arguments.output).convert("RGB").quantize(64).save(arguments.output, optimize=True)


if __name__ == "__main__":
    main()
