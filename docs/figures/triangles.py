"""Print two tables on the triangles in docs/electroweak.md. It needs `make` and NNPDF4.0."""

from pathlib import Path
from typing import Any

import numpy as np

import dyhel

CARD = Path(__file__).resolve().parents[2] / "examples/cards/z_8tev.yaml"
MZ, SIN2 = 91.1876, 0.2293


def row(*cells: str) -> None:
    print("| " + " | ".join(cells) + " |")


def atlas_bins() -> None:
    def run(triangle: str, photon: bool = True) -> dyhel.Result:
        bins, electroweak = {"abs_y": [0, 3.6]}, {"photon": photon}
        return dyhel.run(
            CARD, triangle=triangle, bins=bins, electroweak=electroweak, precision=1e-6
        )

    def last(result: dyhel.Result, name: str) -> float:
        return float(result.values(name).ravel()[-1])

    none, heavy, exact = run("none"), run("heavy"), run("exact")
    z_none, z_exact = run("none", photon=False), run("exact", photon=False)
    row("sigma_UL, last bin", f"{last(exact, 'sigma_UL') / last(none, 'sigma_UL') - 1:.3%}")
    for name, result in (("heavy", heavy), ("exact", exact)):
        row(
            f"largest shift of A1, {name}", f"{np.max(result.values('A1') - none.values('A1')):.1e}"
        )
    for i in (5, 7):
        a, sigma = f"A{i}", f"sigma_{i}"
        without_photon = (last(z_exact, sigma) - last(z_none, sigma)) / last(none, sigma)
        row(f"{a}, last bin", f"{last(exact, a) / last(none, a) - 1:.1%}")
        row(f"{a}, last bin, triangle without the photon", f"{without_photon:.1%}")
    z_heavy = run("heavy", photon=False)
    for sigma in ("sigma_5", "sigma_6", "sigma_7"):
        whole = np.ravel(heavy.values(sigma))
        for name, after, before in (("with", exact, heavy), ("without", z_exact, z_heavy)):
            shift = np.ravel(after.values(sigma) - before.values(sigma))
            row(
                f"{sigma}, heavy to exact, {name} the photon",
                f"last bin {shift[-1] / whole[-1]:.1e}",
                f"largest {np.max(np.abs(shift / whole)):.1e}",
                f"all qT {shift.sum() / whole.sum():.1e}",
            )


def on_the_peak(qt: float, y: float) -> None:
    """At m = mZ the product of the propagators is imaginary, so the photon adds only the phase."""

    def a4(triangle: str, **electroweak: Any) -> float:
        settings: dict[str, Any] = {"triangle": triangle, "electroweak": electroweak}
        return float(dyhel.point(CARD, m=MZ, qt=qt, y=y, precision=1e-7, **settings).values("A4"))

    step, exact = 1e-3, a4("exact")
    slope = (a4("none", sin2=SIN2 + step) - a4("none", sin2=SIN2 - step)) / (2 * step)
    shift, without = exact - a4("none"), a4("exact", photon=False) - a4("none", photon=False)
    cells = [shift, without, shift - without, (shift - without) / slope]
    row(f"{qt:g}", f"{y:g}", f"{exact:.4f}", *(f"{x:.1e}" for x in cells))


if __name__ == "__main__":
    atlas_bins()
    print()
    row("qT", "y", "A4", "shift", "without the photon", "the phase", "as a shift of sin2")
    for point in ((5, 1), (10, 1), (30, 1), (100, 1), (30, 2.5)):
        on_the_peak(*point)
