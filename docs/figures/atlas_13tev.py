"""Makes the figures and numbers of the ATLAS comparison in docs/validation.md.

    python docs/figures/atlas_13tev.py QT.yaml PHI_STAR.yaml

The arguments are the HEPData tables of arXiv:1912.02844. CT18NNLO must be on LHAPDF_DATA_PATH.
"""

import sys
from pathlib import Path

import numpy as np

import dyhel
from dyhel.plot import compare, plot, read_measurement

HERE = Path(__file__).parent

# The last bin of the table in qT is not divided by its width.
SHOWN = {"qt": (0, 900), "phi_star": (0, 10)}
FIGURES = {"qt": "atlas-13tev.png", "phi_star": "atlas-13tev-phi-star.png"}


def main() -> None:
    for table in sys.argv[1:]:
        data = read_measurement(table)
        axis = data.axis
        edges = np.unique([point.ranges[axis] for point in data.points])
        edges = edges[edges <= SHOWN[axis][1]]
        result = dyhel.run(HERE / "atlas_13tev.yaml", bins={axis: edges})
        ranges = {axis: SHOWN[axis]}
        figure = plot(
            result, data=data, ranges=ranges, labels=["NNLO+N3LL"], data_label="ATLAS, 13 TeV"
        )
        figure.savefig(HERE / FIGURES[axis], dpi=90)
        print(axis, compare(result, data, ranges=ranges))

        rows = np.array([np.ravel(result.values("sigma", name)) for name in result.variations])
        shapes = rows / rows.sum(axis=1, keepdims=True)
        low, high = result.band_of(shapes, "perturbative")
        measured = np.array([point.value for point in data.points][: len(edges) - 1])
        ratios = shapes[0] / (measured / measured.sum())
        print(f"sigma = {rows[0].sum():.1f} pb; from, to, prediction over data, perturbative band")
        for row in zip(
            edges, edges[1:], ratios, np.ravel(high - low) / 2 / shapes[0], strict=False
        ):
            print("{:8g} {:8g} {:7.3f} {:7.3f}".format(*row))


if __name__ == "__main__":
    main()
