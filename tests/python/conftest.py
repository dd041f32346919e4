"""Points the package at the build tree, and gives each test a directory of its own."""

import os
import sys
from pathlib import Path

import pytest
from support import BUILD, ROOT

os.environ["DYHEL_LIBRARY"] = str(BUILD / "libdyhel.so")


@pytest.fixture
def scratch(tmp_path, monkeypatch):
    """An empty working directory, in which `dyhel` and `python` are those under test."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("DYHEL_PYTHON", sys.executable)
    monkeypatch.setenv("PYTHONPATH", str(ROOT / "python"))
    monkeypatch.setenv("PATH", f"{BUILD}:{Path(sys.executable).parent}", prepend=os.pathsep)
    return tmp_path
