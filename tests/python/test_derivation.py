"""The derivation's command, on the one stage that is quick and needs no FORM."""

import shutil
import subprocess
import sys

import pytest
from support import ROOT

STAGE = "asymptotic"
FORMULAS = "formulas/asymptotic.txt"


def derive(checkout, *options):
    command = [sys.executable, "-m", "derivation", *options, STAGE]
    return subprocess.run(command, cwd=checkout, capture_output=True, text=True)


@pytest.fixture
def checkout(tmp_path):
    """The derivation, without any file that it writes."""
    ignored = shutil.ignore_patterns("__pycache__")
    shutil.copytree(ROOT / "derivation", tmp_path / "derivation", ignore=ignored)
    return tmp_path


def test_the_committed_files_are_reproduced():
    done = derive(ROOT, "--check")
    assert done.returncode == 0, done.stdout + done.stderr


def test_a_missing_file_is_reported_and_then_written(checkout):
    done = derive(checkout, "--check")
    assert done.returncode == 1 and f"{FORMULAS} differs" in done.stdout
    assert not (checkout / FORMULAS).exists()
    assert derive(checkout).returncode == 0
    assert (checkout / FORMULAS).read_bytes() == (ROOT / FORMULAS).read_bytes()


def test_a_wrong_splitting_function_stops_the_derivation(checkout):
    source = checkout / "derivation/qcd.py"
    source.write_text(source.read_text().replace("(2 / w - 1 - z)", "(2 / w - 1 + z)"))
    done = derive(checkout)
    assert done.returncode == 1 and "check failed: conservation of quark number" in done.stderr
    assert not (checkout / FORMULAS).exists()


def test_the_whole_is_checked_once_a_source_or_an_output_has_changed(checkout):
    def whole(*options):
        # No bytecode: an edit of the same size within a second would not outdate it.
        command = [sys.executable, "-B", "-m", "derivation", *options]
        return subprocess.run(command, cwd=checkout, capture_output=True, text=True)

    for stage in (checkout / "derivation").glob("*/__init__.py"):
        stage.write_text(f"def derive(): return {{'formulas/{stage.parent.name}.txt': 'a'}}\n")
    assert whole().returncode == 0
    assert "last whole run" in whole("--check", "--if-changed").stdout
    for name, old, new, message in [
        ("formulas/loop.txt", "a", "b", "formulas/loop.txt differs"),
        ("derivation/real/__init__.py", "'a'", "'b'", "formulas/real.txt differs"),
    ]:
        text = (checkout / name).read_text()
        (checkout / name).write_text(text.replace(old, new))
        done = whole("--check", "--if-changed")
        assert done.returncode == 1 and message in done.stdout
        (checkout / name).write_text(text)
    (checkout / "formulas/stray.txt").touch()
    done = whole("--check", "--if-changed")
    assert done.returncode == 1 and "no stage writes formulas/stray.txt" in done.stderr
