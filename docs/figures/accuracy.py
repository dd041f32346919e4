"""Draws accuracy.png: the error of the paper's benchmark against its CPU time.

Run it from the root of a built checkout, with NNPDF4.0 on LHAPDF_DATA_PATH:

    PYTHONPATH=python python docs/figures/accuracy.py
"""

import statistics
import time
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np

import dyhel

HERE = Path(__file__).parent
CARDS = [
    HERE.parent.parent / "examples" / "cards" / f"{name}.yaml"
    for name in ("z_8tev", "wplus_13tev", "wminus_13tev")
]
PRECISIONS = [1e-2, 1e-3, 1e-4, 1e-5, 3e-6, 1e-6, 3e-7]
REFERENCE_PRECISION = 5e-8
REPEATS = 3


def run_all(precision: float) -> tuple[float, list[dyhel.Result]]:
    start = time.process_time()
    results = [dyhel.run(card, precision=precision, threads=1) for card in CARDS]
    return time.process_time() - start, results


def main() -> None:
    _, references = run_all(REFERENCE_PRECISION)
    rows = []
    print("precision  seconds  quoted   true")
    for precision in PRECISIONS:
        runs = [run_all(precision) for _ in range(REPEATS)]
        seconds = statistics.median(seconds for seconds, _ in runs)
        quoted = true = 0.0
        for result, reference in zip(runs[0][1], references, strict=True):
            exact = np.asarray(reference.sigma)
            scale = exact[..., :1]
            quoted = max(quoted, float(np.max(np.asarray(result.error) / scale)))
            true = max(true, float(np.max(np.abs(np.asarray(result.sigma) - exact) / scale)))
        print(f"{precision:9.0e} {seconds:8.2f} {quoted:8.1e} {true:8.1e}")
        rows.append((seconds, quoted, true))
    times, quoted_errors, true_errors = zip(*rows, strict=True)
    figure, axes = plt.subplots(figsize=(5.5, 3.6), layout="constrained")
    axes.loglog(times, quoted_errors, "o-", label="quoted")
    axes.loglog(times, true_errors, "s-", label=f"shift to a run at {REFERENCE_PRECISION:g}")
    axes.set_xlabel("CPU seconds for the 66 bins")
    axes.set_ylabel(r"largest error of any $\sigma_i$, over $\sigma_{UL}$")
    axes.set_xticks([0.1, 0.3, 1, 3, 10], ["0.1", "0.3", "1", "3", "10"])
    axes.tick_params(which="minor", labelbottom=False)
    axes.grid(alpha=0.3, which="both")
    axes.legend()
    figure.savefig(HERE / "accuracy.png", dpi=110)


if __name__ == "__main__":
    main()
