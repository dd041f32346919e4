"""Reweights Z events from one sin²θ, or PDF member, to another.

    python examples/reweight.py [--pdf SET --member N]

The events are made here; yours would come from a generator. The shift of the forward-backward
asymmetry that the new weights cause is printed beside the one that dyhel integrates.
"""

import argparse
from typing import Any

import numpy as np
from numpy.typing import NDArray

import dyhel

Floats = NDArray[np.float64]
CARD = {
    "boson": "Z",
    "sqrt_s": 13000,
    "term": "total",
    "resummation": {"accuracy": "n3ll"},
    "electroweak": {"sin2": 0.2315},
    "bins": {"m": [85, 97], "abs_y": [1, 2.5], "qt": [0, 60]},
    "precision": 1e-4,
}


def density(fit: dyhel.Fit, events: dyhel.Events, **changes: Any) -> Floats:
    """The cross section in all five variables, up to a constant."""
    sigma = fit.sigma(events.m, events.qt, events.y, **changes)
    return np.asarray(np.sum(sigma * dyhel.harmonics(events.cos_theta, events.phi), axis=-1))


def generate(fit: dyhel.Fit, tries: int) -> tuple[Floats, Floats]:
    """(px, py, pz, E) of ℓ⁻ and ℓ⁺ in unweighted events with y > 0, by hit and miss."""
    random = np.random.default_rng(1)
    low, high = [85, 0, 1, -1, -np.pi], [97, 60, 2.5, 1, np.pi]
    drawn = random.uniform(low, high, (tries, 5))
    weights = density(fit, dyhel.Events(*drawn.T))
    m, qt, y, cos_theta, phi = drawn[random.uniform(0, weights.max(), tries) < weights].T
    mt, sin_theta = np.hypot(m, qt), np.sqrt(1 - cos_theta**2)

    def momenta(sign: int) -> Floats:
        x, z = sign * sin_theta * np.cos(phi), sign * m * cos_theta
        energy = mt + qt * x
        along = [z * np.cosh(y) + energy * np.sinh(y), energy * np.cosh(y) + z * np.sinh(y)]
        across = [qt + mt * x, sign * m * sin_theta * np.sin(phi)]
        return np.asarray(np.stack([*across, *along], axis=-1) / 2)

    return momenta(1), momenta(-1)


def main() -> None:
    parser = argparse.ArgumentParser(description="Reweight Z events.")
    parser.add_argument("--pdf", help="a PDF set; by default the bundled one")
    parser.add_argument("--member", type=int, help="the member to go to, in place of a new sin²θ")
    options = parser.parse_args()
    change: dict[str, Any] = {"sin2": 0.2325}
    if options.member is not None:
        change = {"member": options.member}

    fit = dyhel.Fit(CARD, pdf=options.pdf)
    events = dyhel.collins_soper(*generate(fit, 2_000_000))
    before, old_density = fit.evaluate(), density(fit, events)
    weights = density(fit, events, **change) / old_density
    after = fit.evaluate()

    side = np.sign(events.cos_theta)
    pulls = (side - side.mean()) * (weights / weights.mean() - 1)
    integrated = 3 / 8 * (after.values("A4") - before.values("A4")).item()
    print(f"{side.size} events, reweighted to {change}")
    print(
        f"shift of A_FB from the events: {pulls.mean():+.6f} +- {pulls.std() / side.size**0.5:.6f}"
    )
    print(f"shift of A_FB, integrated:     {integrated:+.6f}")


if __name__ == "__main__":
    main()
