"""Fuzzes the reader of measurements. Takes libFuzzer's arguments: see docs/install.md."""

import math
import sys
import warnings

import atheris

with atheris.instrument_imports(include=["dyhel"]):
    from dyhel import InputError, Note
    from dyhel.plot import parse_measurement


def read_one(content: bytes) -> None:
    for column in None, "2":
        try:
            data = parse_measurement(content, "input", column=column)
        except InputError:
            continue
        for point in (*data.points, *data.all_of("A0-A2")):
            assert math.isfinite(point.value) and 0 <= point.error < math.inf
            assert all(low < high for low, high in point.ranges.values())


if __name__ == "__main__":
    warnings.simplefilter("ignore", Note)
    atheris.Setup(sys.argv, read_one)
    atheris.Fuzz()
