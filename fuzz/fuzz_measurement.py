"""Fuzzes the reader of measured points. Takes libFuzzer's arguments: see docs/install.md."""

import math
import sys

import atheris

with atheris.instrument_imports(include=["dyhel"]):
    from dyhel import InputError
    from dyhel.plot import parse_measurement


def read_one(content: bytes) -> None:
    try:
        data = parse_measurement(content, "input")
    except InputError:
        return
    for region in data.regions:
        for point in (*data.points, *data.series("A0-A2", region)):
            assert math.isfinite(point.value) and 0 < point.error < math.inf
            assert 0 <= point.qt[0] < point.qt[1] < math.inf


if __name__ == "__main__":
    atheris.Setup(sys.argv, read_one)
    atheris.Fuzz()
