"""A wheel, and `pip install git+file://...`, each at work in a fresh virtual environment.

With DYHEL_THOROUGH=1 this is exactly what a user does, and takes minutes. Otherwise only the wheel
is tried: nothing is downloaded, the kernels are those of the build tree, and the rest is compiled
without optimisation.
"""

import os
import shutil
import subprocess
import sys
import sysconfig
import venv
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


def execute(*command, cwd):
    environment = {k: v for k, v in os.environ.items() if not k.startswith(("DYHEL", "PYTHON"))}
    if not THOROUGH:
        environment["CMAKE_ARGS"] = f"-DDYHEL_KERNELS_FROM={BUILD}"
        environment["SKBUILD_CMAKE_BUILD_TYPE"] = "None"
    done = subprocess.run(command, cwd=cwd, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout[-3000:] + done.stderr[-3000:]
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


def wheel(repository, folder):
    """By way of the source distribution, which checks that too."""
    options = [] if THOROUGH else ["--no-isolation"]
    execute(sys.executable, "-m", "build", *options, "--outdir", folder, cwd=repository)
    (made,) = folder.glob("*.whl")
    return made


def git(repository, folder):
    return f"git+{repository.as_uri()}"


@pytest.mark.parametrize("source", [wheel, git] if THOROUGH else [wheel])
def test_the_installed_package_runs_the_main_job(source, repository, tmp_path):
    prefix = tmp_path / "environment"
    venv.create(prefix, with_pip=THOROUGH, symlinks=True)
    python, program = prefix / "bin/python", prefix / "bin/dyhel"
    options = [] if THOROUGH else ["--no-index", "--no-build-isolation", "--no-deps", "-I"]
    if not THOROUGH:
        (packages,) = prefix.glob("lib/python*/site-packages")
        Path(packages, "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    execute(python, "-m", "pip", "install", *options, source(repository, tmp_path), cwd=tmp_path)

    shutil.copy(ROOT / "examples/cards/z_8tev.yaml", tmp_path)
    smaller = [] if THOROUGH else ["--set", "bins.qt=[30, 60]", "--set", "precision=1e-3"]
    job = "run", "z_8tev.yaml", "--set", "pdf=dyhel_demo", *smaller, "-o", "z.json"
    execute(program, *job, cwd=tmp_path)
    execute(python, "-c", JOB, cwd=tmp_path)
    assert "--lam-tung" in execute(program, "plot", "--help", cwd=tmp_path)
    if THOROUGH:
        execute(program, "plot", "z.json", cwd=tmp_path)
        assert (tmp_path / "z.png").read_bytes().startswith(b"\x89PNG")
