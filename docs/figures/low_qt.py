"""Print the table of docs/low-qt.md and draw its figure. It needs `make` and NNPDF4.0."""

import argparse
import warnings
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from numpy.typing import NDArray
from PIL import Image

import dyhel

Floats = NDArray[np.float64]

# Boson: its label, mass and collision energy, and a colour.
CASES = {
    "Z": ("Z/γ*, 8 TeV", 91.1876, 8000, "#0072B2"),
    "W+": ("W⁺, 13 TeV", 80.385, 13000, "#D55E00"),
    "W-": ("W⁻, 13 TeV", 80.385, 13000, "#009E73"),
}
QT = np.logspace(-2, 2, 13)
POWERS = (2, 2, 1, 2, 1, 2, 2, 1, 1)
NAMES = ("UL", *"01234567")


def remainder(boson: str, pdf: str, qt: float) -> tuple[Floats, Floats]:
    """Return qT times the nine remainders, and their errors."""
    _, m, sqrt_s, _ = CASES[boson]
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", dyhel.PrecisionWarning)  # the errors are drawn
        result = dyhel.point(
            m=m,
            qt=qt,
            y=1,
            boson=boson,
            sqrt_s=sqrt_s,
            pdf=pdf,
            order="correction",
            term="remainder",
            precision=min(1e-6, 3e-9 * (qt / QT[0]) ** 1.5),
        )
    return qt * np.ravel(result.sigma), qt * np.ravel(result.error)


def print_table(pdf: str) -> None:
    _, m, sqrt_s, _ = CASES["Z"]
    print("| qT [GeV] | LO | NLO | NLO asymptotic | NLO remainder |\n|---|---|---|---|---|")
    for qt in (0.5, 1, 2, 5, 10, 20, 50):
        card = {"boson": "Z", "sqrt_s": sqrt_s, "pdf": pdf, "precision": 1e-6}
        results = (
            dyhel.point(card, m, qt, 1, order=order, term=term)
            for order, term in (
                ("lo", "vjet"),
                ("nlo", "vjet"),
                ("nlo", "asymptotic"),
                ("nlo", "remainder"),
            )
        )
        print(f"| {qt} |", " | ".join(f"{result.sigma.flat[0]:.3g}" for result in results), "|")


def print_cancellation(boson: str, pdf: str, value: float, error: float) -> None:
    _, m, sqrt_s, _ = CASES[boson]
    card = {"boson": boson, "sqrt_s": sqrt_s, "pdf": pdf, "order": "correction"}
    term = QT[0] * dyhel.point(card, m, QT[0], 1, term="asymptotic").sigma.flat[0]
    print(f"{boson}: remainder/term at {QT[0]} GeV is {value / term:.1e} ± {abs(error / term):.0e}")


def draw(axes: Axes, boson: str, values: Floats, errors: Floats) -> None:
    label, _, _, colour = CASES[boson]
    axes.errorbar(QT, abs(values), errors, color=colour, linewidth=1, label=label)
    faces = [colour if value > 0 else "white" for value in values]
    axes.scatter(QT, abs(values), s=14, facecolors=faces, edgecolors=colour, zorder=3)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--pdf", default="NNPDF40_nnlo_as_01180")
    parser.add_argument("-o", "--output", type=Path, default=Path(__file__).parent / "low-qt.png")
    arguments = parser.parse_args()
    print_table(arguments.pdf)

    figure, grid = plt.subplots(3, 3, figsize=(10, 8), sharex=True, layout="constrained")
    panels: list[Axes] = list(np.ravel(grid))
    lowest = np.full(len(NAMES), np.inf)
    for boson in CASES:
        values, errors = np.stack([remainder(boson, arguments.pdf, qt) for qt in QT], axis=1)
        print_cancellation(boson, arguments.pdf, values[0, 0], errors[0, 0])
        lowest = np.minimum(lowest, abs(values[0]))
        for i, axes in enumerate(panels):
            draw(axes, boson, values[:, i], errors[:, i])
    for axes, name, power, start in zip(panels, NAMES, POWERS, lowest, strict=True):
        guide = start / 10 * (QT[:4] / QT[0]) ** power
        axes.plot(QT[:4], guide, color="grey", linestyle="--", linewidth=1)
        axes.text(QT[3] * 1.2, guide[-1], "∝ qT²" if power == 2 else "∝ qT", color="grey", va="top")
        axes.set(xscale="log", yscale="log", ylim=(start / 20, None))
        axes.text(
            0.04, 0.95, rf"$\sigma_\mathrm{{{name}}}$", size=14, va="top", transform=axes.transAxes
        )
    panels[0].legend(loc="lower right", frameon=False)
    figure.supxlabel("qT [GeV]")
    figure.supylabel("|qT × remainder| of dσ/(dm dqT dy) [pb/GeV]")
    figure.suptitle(f"O(αs²), {arguments.pdf}, y = 1, on the peak. Open points are negative.")
    figure.savefig(arguments.output, dpi=90)
    Image.open(arguments.output).convert("RGB").quantize(48).save(arguments.output, optimize=True)


if __name__ == "__main__":
    main()
