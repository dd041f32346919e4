"""Recovers an injected W mass from a template in the lepton's pT and eta.

    python examples/fit_w_mass.py [CARD] [--pdf SET] [--members N...] [--mass GEV]

The pseudo-data come from a run of their own, with its own nodes and weights, so the fit also tests
the integration. Each of that run's PDF members and scales is then fitted with the central template,
which gives the shift that it causes. Only the shape counts: the normalisation is free.
"""

import argparse
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

import dyhel

INVERSE_PICOBARNS = 16800
START, STEP, CLOSE_ENOUGH = 80.385, 0.005, 1e-6  # GeV


def template(fit: dyhel.Fit, mass: float) -> NDArray[np.float64]:
    return np.ravel(fit.evaluate(mw=mass).values("sigma"))


def fit_mass(fit: dyhel.Fit, data: NDArray[np.float64]) -> tuple[float, float]:
    """The mass and its statistical error, by Gauss-Newton steps on Neyman's χ²."""
    errors = np.sqrt(data / INVERSE_PICOBARNS)
    mass = START
    for _ in range(30):
        slope = (template(fit, mass + STEP) - template(fit, mass - STEP)) / (2 * STEP)
        design = np.stack([template(fit, mass), slope], axis=1) / errors[:, None]
        covariance = np.linalg.inv(design.T @ design)
        normalisation, change = covariance @ design.T @ (data / errors)
        mass += change / normalisation
        if abs(change) < CLOSE_ENOUGH:
            return mass, float(np.sqrt(covariance[1, 1]) / normalisation)
    raise SystemExit("the fit does not converge")


def main() -> None:
    parser = argparse.ArgumentParser(description="Recover an injected W mass.")
    parser.add_argument(
        "card", nargs="?", default=Path(__file__).parent / "cards" / "wplus_template.yaml"
    )
    parser.add_argument("--pdf", help="a PDF set; by default the card's")
    parser.add_argument("--members", type=int, nargs="+", help="of that set; by default all")
    parser.add_argument("--mass", type=float, default=80.36, help="the mass to inject, in GeV")
    options = parser.parse_args()
    settings = {"pdf": options.pdf} if options.pdf else {}

    fit = dyhel.Fit(options.card, **settings)
    has_members = int(fit.evaluate().info["pdf_members"]) > 1
    variations = {"scales": 7, "pdf_members": options.members or ("all" if has_members else None)}
    data = dyhel.run(
        options.card, electroweak={"mw": options.mass}, variations=variations, **settings
    )

    central, error = fit_mass(fit, np.ravel(data.values("sigma")))
    print(f"injected  {1000 * options.mass:9.2f} MeV")
    print(
        f"recovered {1000 * central:9.2f} MeV, with a statistical error of {1000 * error:.2f} MeV"
    )
    print(f"\n{'variation':24}shift in MeV")
    for name in data.variations[1:]:
        mass, _ = fit_mass(fit, np.ravel(data.values("sigma", name)))
        print(f"{name:24}{1000 * (mass - central):+8.2f}")


if __name__ == "__main__":
    main()
