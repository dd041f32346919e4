"""The tree that `cmake --install` makes, and programs built against it."""

import os
import re
import subprocess

import pytest
from support import BUILD, ROOT

EXAMPLES = ROOT / "examples"


def output(*command, **environment):
    done = subprocess.run(command, env=os.environ | environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def prefix(tmp_path_factory):
    """Installed in one place and then moved, as packagers do."""
    folder = tmp_path_factory.mktemp("install")
    output("cmake", "--install", BUILD, "--prefix", folder / "first")
    return (folder / "first").rename(folder / "moved")


@pytest.fixture(scope="module")
def libraries(prefix):
    return next(prefix.rglob("libdyhel.a")).parent


@pytest.fixture(scope="module")
def expected():
    text = output(BUILD / "examples/coefficients")
    assert len(re.findall(r"sigma_UL = +[1-9][0-9.]+ pb, A4 = +0\.0\d+", text)) == 3
    return text


@pytest.mark.parametrize(("library", "table"), [("libdyhel.so", "-D"), ("libdyhel.a", "-g")])
def test_libraries_export_the_header_and_nothing_else(prefix, libraries, library, table):
    header = (prefix / "include/dyhel.h").read_text()
    declared = set(re.findall(r"^DYHEL_API [^(]*?(\w+)\(", header, re.M))
    listing = output("nm", table, "--defined-only", libraries / library)
    assert set(re.findall(r"^[0-9a-f]+ \w (\S+)$", listing, re.M)) == declared


def test_the_shared_library_is_versioned_and_free_of_mpi(libraries):
    facts = output("objdump", "-p", libraries / "libdyhel.so")
    assert (libraries / re.search(r"SONAME +(libdyhel\.so\.\d+)\n", facts)[1]).exists()
    assert "libmpi" not in facts


def test_the_program_runs_on_the_installed_card_and_set(prefix):
    card = prefix / "share/dyhel/cards/demo.yaml"
    grid = prefix / "share/LHAPDF/dyhel_demo"
    table = output(prefix / "bin/dyhel", "point", card, "91", "20", "1", "--set", f"pdf={grid}")
    assert "A7" in table


def test_c_cpp_and_fortran_build_with_the_cmake_package(prefix, expected, tmp_path):
    strict = "-Wall -Wextra -Wpedantic -Werror"
    flags = {"CFLAGS": strict, "CXXFLAGS": strict, "FFLAGS": f"{strict} -std=f2008"}
    output("cmake", "-S", EXAMPLES, "-B", tmp_path, f"-DCMAKE_PREFIX_PATH={prefix}", **flags)
    output("cmake", "--build", tmp_path)
    for language in ["c", "cpp", "fortran"]:
        assert output(tmp_path / f"coefficients_{language}") == expected


@pytest.mark.parametrize("static", [[], ["--static"]], ids=["shared", "static"])
def test_c_builds_with_pkg_config(libraries, expected, tmp_path, static):
    search = str(libraries / "pkgconfig")
    flags = output("pkg-config", *static, "--cflags", "--libs", "dyhel", PKG_CONFIG_PATH=search)
    assert ".so" not in flags  # which `cc -static` would refuse
    flags = flags.replace("-ldyhel", "-l:libdyhel.a") if static else flags
    output("cc", EXAMPLES / "coefficients.c", "-o", tmp_path / "example", *flags.split())
    assert (
        output(tmp_path / "example", LD_LIBRARY_PATH="" if static else str(libraries)) == expected
    )
