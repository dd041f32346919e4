"""Fit sin²θ to A4(y, m) over all qT at NNLO, and find its PDF uncertainty.

The pseudo-data are the prediction at a known sin²θ, moved at random within errors like those of an
LHC measurement. Each member of the PDF set is fitted by itself. The spread of those fits, by the
set's own prescription, is the PDF band.
"""

import argparse

import numpy as np
from numpy.typing import NDArray

import dyhel

Floats = NDArray[np.float64]

TRUE_SIN2 = 0.2315
EVENTS = 5e7
CARD = {
    "boson": "Z",
    "sqrt_s": 13000,
    "term": "total",
    "bins": {"m": [66, 80, 86, 90, 92, 96, 102, 116], "abs_y": [0, 0.8, 1.6, 2.4, 3.6]},
    "precision": 1e-4,
}


def best_sin2(fit: dyhel.Fit, data: Floats, errors: Floats) -> tuple[float, float]:
    """Return the least-squares sin²θ and its statistical error. A4 is almost linear in it."""
    sin2, step = 0.23, 1e-4
    for _ in range(2):
        here, beside = (fit.evaluate(sin2=sin2 + k * step).values("A4") for k in (0, 1))
        slope = (beside - here) / (step * errors)
        sin2 += float(np.sum(slope * (data - here) / errors) / np.sum(slope**2))
    return sin2, float(np.sum(slope**2) ** -0.5)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("pdf", nargs="?", help="a set with error members, such as CT18NNLO")
    pdf = parser.parse_args().pdf

    fit = dyhel.Fit(CARD, pdf=pdf)
    truth = fit.evaluate(sin2=TRUE_SIN2)
    events = EVENTS * truth.values("sigma_UL") / truth.values("sigma_UL").sum()
    errors = np.sqrt(6.4 / events)  # A4 is the mean of 4 cos(theta), whose variance is 32/5
    data = np.random.default_rng(1).normal(truth.values("A4"), errors)
    sin2, error = best_sin2(fit, data, errors)
    print(f"true sin2    {TRUE_SIN2:.5f}")
    print(f"fitted sin2  {sin2:.5f} +- {error:.5f} (statistics)")

    members = int(truth.info["pdf_members"])
    if members == 1:
        print("For the PDF band, name a set with error members.")
        return
    fitted = [sin2]
    for member in range(1, members):
        fit.evaluate(member=member)
        fitted.append(best_sin2(fit, data, errors)[0])
    # Any result with all members knows how to combine them, and the Born term is the quickest.
    born = dyhel.run(CARD, pdf=pdf, order="lo", variations={"pdf_members": "all"})
    low, high = born.band_of(fitted, "pdf")
    print(f"PDF band     {float(low) - sin2:+.5f} {float(high) - sin2:+.5f}")


if __name__ == "__main__":
    main()
