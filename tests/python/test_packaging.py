"""The wheel, and `pip install git+file://...`, each at work in a fresh virtual environment.

DYHEL_WHEEL names a wheel from `make wheel`, which is tried with nothing downloaded; .ci/run does
so. With DYHEL_THOROUGH=1 both routes are taken exactly as a user does, which takes minutes.
"""

import os
import re
import shutil
import signal
import subprocess
import sys
import sysconfig
import venv
import zipfile
from pathlib import Path

import pytest
from support import BUILD, ROOT, THOROUGH

JOB = """
import importlib.metadata, importlib.resources, sys
import dyhel

assert dyhel.__file__.startswith(sys.prefix)
assert dyhel.__version__ == importlib.metadata.version("dyhel")
assert importlib.resources.files("dyhel").joinpath("py.typed").is_file()
result = dyhel.run("z.json")
assert (result.sigma == dyhel.read("z.json").sigma).all()
assert result.info["calculation"] == "NLO"
assert 0 < result.values("A2").item(-1) < result.values("A0").item(-1) < 1
"""

MATCHED_CARD = """
boson: Z
sqrt_s: 13000
term: total
resummation: {accuracy: n3ll}
cuts: {lepton_pt: [27, .inf], lepton_abs_eta: [0, 2.5]}
bins: {m: [80, 100], qt: [0, 10, 30]}
precision: 1.0e-2
"""

# The installed program and package give what the build tree's program gave.
MATCHED_JOB = """
import numpy as np
import dyhel

expected = dyhel.read("expected.json").values("sigma")
assert expected.size == 2 and (expected > 100).all()
for result in dyhel.read("matched.json"), dyhel.run("matched.yaml"):
    np.testing.assert_allclose(result.values("sigma"), expected, rtol=1e-6)
"""


def execute(*command, cwd, status=0, **variables):
    environment = {k: v for k, v in os.environ.items() if not k.startswith(("DYHEL", "PYTHON"))}
    environment |= variables
    done = subprocess.run(command, cwd=cwd, env=environment, capture_output=True, text=True)
    assert done.returncode == status, done.stdout[-3000:] + done.stderr[-3000:]
    return done.stdout


@pytest.fixture(scope="module")
def repository(tmp_path_factory):
    """The working tree as the one commit of a new repository."""
    if not (ROOT / ".git").exists():
        pytest.skip("this is not a git checkout")
    copy = tmp_path_factory.mktemp("repository")
    listed = execute("git", "ls-files", "-z", "-co", "--exclude-standard", cwd=ROOT)
    for name in listed.split("\0"):
        if (ROOT / name).is_file():
            (copy / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(ROOT / name, copy / name, follow_symlinks=False)
    author = "-c", "user.name=test", "-c", "user.email=test@example.org"
    for step in ["init"], ["add", "."], ["commit", "--no-gpg-sign", "-m", "Test"]:
        execute("git", *author, *step, cwd=copy)
    return copy


@pytest.fixture(scope="module")
def wheel(request):
    if "DYHEL_WHEEL" in os.environ:
        return Path(os.environ["DYHEL_WHEEL"]).resolve()
    if not THOROUGH:
        pytest.skip("set DYHEL_WHEEL or DYHEL_THOROUGH=1")
    repository = request.getfixturevalue("repository")
    execute("make", "wheel", "SETUP=no", f"PYTHON={sys.executable}", cwd=repository)
    (made,) = repository.glob("dist/*.whl")
    return made


@pytest.fixture
def git(request):
    if not THOROUGH:
        pytest.skip("set DYHEL_THOROUGH=1")
    return f"git+{request.getfixturevalue('repository').as_uri()}"


def test_the_wheel_needs_only_glibc_2_34(wheel, tmp_path):
    verdict = execute(sys.executable, "-m", "auditwheel", "show", wheel, cwd=tmp_path)
    tag = re.search(r'platform tag: "manylinux_2_(\d+)_', " ".join(verdict.split()))
    assert int(tag[1]) <= 34 and f"manylinux_2_{tag[1]}_" in wheel.name
    zipfile.ZipFile(wheel).extractall(tmp_path)
    for binary in tmp_path / "dyhel/dyhel", tmp_path / "dyhel/libdyhel.so":
        needed = re.findall(r"NEEDED +(\S+)", execute("objdump", "-p", binary, cwd=tmp_path))
        assert "libc.so.6" in needed
        assert all(re.match(r"(lib(c|m|pthread|dyhel)|ld-linux.*)\.so", name) for name in needed)


def test_the_wheel_holds_the_library_once(wheel):
    archive = zipfile.ZipFile(wheel)
    total = sum(entry.file_size for entry in archive.infolist())
    assert total < 1.1 * archive.getinfo("dyhel/libdyhel.so").file_size


def test_the_program_runs_with_only_its_own_library(wheel, tmp_path):
    archive = zipfile.ZipFile(wheel)
    for name in "dyhel/dyhel", "dyhel/libdyhel.so":
        Path(archive.extract(name, tmp_path)).chmod(archive.getinfo(name).external_attr >> 16)
    (tmp_path / "libdyhel.so").write_text("another library")
    command = tmp_path / "dyhel/dyhel", "--version"
    assert "dyhel" in execute(*command, cwd=tmp_path, PATH="", LD_LIBRARY_PATH=str(tmp_path))


def check_the_launcher(program, folder):
    """It imports no NumPy, and leaves exit statuses, signals and DYHEL_PYTHON to the program."""
    (folder / "broken").mkdir()
    (folder / "broken/numpy.py").write_text("raise ImportError")
    execute(program, "--version", cwd=folder, PYTHONPATH="broken")
    execute(program, "run", "absent.yaml", cwd=folder, status=1)
    assert "dyhel.plot" in execute(program, "plot", cwd=folder, DYHEL_PYTHON="echo")
    reader, writer = os.pipe()
    os.close(reader)
    assert subprocess.run([program, "--help"], stdout=writer).returncode == -signal.SIGPIPE
    os.close(writer)


@pytest.mark.parametrize("route", ["wheel", "git"])
def test_the_installed_package_runs_the_main_job(route, request, tmp_path):
    source = request.getfixturevalue(route)
    prefix = tmp_path / "environment"
    venv.create(prefix, with_pip=THOROUGH, symlinks=True)
    python, program = prefix / "bin/python", prefix / "bin/dyhel"
    options = [] if THOROUGH else ["--no-index", "--no-deps", "-I"]
    if not THOROUGH:
        (packages,) = prefix.glob("lib/python*/site-packages")
        Path(packages, "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    execute(python, "-m", "pip", "install", *options, source, cwd=tmp_path)

    shutil.copy(ROOT / "examples/cards/z_8tev.yaml", tmp_path)
    smaller = [] if THOROUGH else ["--set", "bins.qt=[30, 60]", "--set", "precision=1e-3"]
    job = "run", "z_8tev.yaml", "--set", "pdf=dyhel_demo", *smaller, "-o", "z.json"
    execute(program, *job, cwd=tmp_path)
    execute(python, "-c", JOB, cwd=tmp_path)
    (tmp_path / "matched.yaml").write_text(MATCHED_CARD)
    execute(BUILD / "dyhel", "run", "matched.yaml", "-o", "expected.json", cwd=tmp_path)
    execute(program, "run", "matched.yaml", "-o", "matched.json", cwd=tmp_path)
    execute(python, "-c", MATCHED_JOB, cwd=tmp_path)
    assert "--lam-tung" in execute(program, "plot", "--help", cwd=tmp_path, PATH="")
    check_the_launcher(program, tmp_path)
    if THOROUGH:
        execute(program, "plot", "z.json", cwd=tmp_path)
        assert (tmp_path / "z.png").read_bytes().startswith(b"\x89PNG")
