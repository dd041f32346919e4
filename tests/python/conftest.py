"""Points the package at the build tree, and gives each test a directory of its own."""

import ctypes
import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from support import BUILD, ROOT

os.environ["DYHEL_LIBRARY"] = str(BUILD / "libdyhel.so")
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


@pytest.fixture
def scratch(tmp_path, monkeypatch):
    """An empty working directory, in which `dyhel` and `python` are those under test."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("DYHEL_PYTHON", sys.executable)
    monkeypatch.setenv("PYTHONPATH", str(ROOT / "python"))
    monkeypatch.setenv("PATH", f"{BUILD}:{Path(sys.executable).parent}", prepend=os.pathsep)
    return tmp_path


@pytest.fixture(scope="session")
def kernel(tmp_path_factory):
    """Calls an internal kernel at one point, and stacks the results of all instruction sets."""
    path = tmp_path_factory.mktemp("kernels") / "kernels.so"
    # The build hides these entry points, so they are compiled again. The work is in the archive.
    sources = [
        "src/base/isa.c",
        *(f"src/kernels/{name}.c" for name in ("two_body", "axial", "real")),
    ]
    command = ["cc", "-shared", "-fPIC", "-Iinclude", "-Isrc", "-o", path, *sources]
    subprocess.run([*command, BUILD / "libdyhel_internal.a", "-lm"], cwd=ROOT, check=True)
    library = ctypes.CDLL(str(path))
    library.dyh_isa_available.restype = ctypes.c_bool
    sets = [isa for isa in range(3) if library.dyh_isa_available(isa)]

    def call(name, shape, scalars, point, options=()):
        out = np.zeros((len(sets), *shape))
        arguments = [*map(ctypes.c_double, scalars), ctypes.c_size_t(1)]
        arguments += [ctypes.byref(ctypes.c_double(x)) for x in point]
        arguments += map(ctypes.c_double, options)
        for isa, row in zip(sets, out, strict=True):
            getattr(library, f"dyh_{name}_kernels")(isa, *arguments, row.ctypes)
        return out

    return call
