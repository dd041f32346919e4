"""Check all hand-written code with clang-format, clang-tidy, ruff and mypy."""

import argparse
import json
import shlex
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
C_FOLDERS = ["bench", "cli", "cmake", "examples", "fuzz", "include", "prebuild", "src", "tests"]
PYTHON_SOURCE_FOLDERS = ["data", "derivation", "docs", "fuzz", "python", "scripts"]


def find(folders: list[str], suffixes: set[str]) -> list[Path]:
    paths = (path for folder in folders for path in (ROOT / folder).rglob("*"))
    return sorted(
        path for path in paths if path.suffix in suffixes and "generated" not in path.parts
    )


def compiler_flags(build: Path) -> dict[Path, list[str]]:
    """For a file that is compiled once for each instruction set, the last is taken."""
    flags = {}
    for entry in json.loads((build / "compile_commands.json").read_text()):
        words = shlex.split(entry["command"])
        flags[Path(entry["file"]).resolve()] = words[1 : words.index("-o")]
    return flags


def tidy_commands(build: Path) -> list[list[str]]:
    """These also show that clang compiles each file without a warning."""
    flags = compiler_flags(build)
    mpi = subprocess.check_output(["mpicc", "-show"], text=True).split()
    # The fuzzers and the MPI program may be outside this build: they get a library file's flags.
    fallback = flags[ROOT / "src/base/error.c"]
    fallback = fallback + [f"-isystem{word[2:]}" for word in mpi if word.startswith("-I")]
    tidy = ["clang-tidy", "--quiet", "--checks=clang-diagnostic-*"]
    return [
        [*tidy, str(path), "--", *flags.get(path, fallback)] for path in find(C_FOLDERS, {".c"})
    ]


def check(command: list[str]) -> bool:
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=False)
    if done.returncode != 0:
        print(done.stdout + done.stderr, flush=True)
    return done.returncode == 0


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("build", type=Path, help="a configured build folder")
    parser.add_argument("--jobs", type=int, default=1)
    arguments = parser.parse_args()
    module = [sys.executable, "-m"]
    commands = [
        [*module, "mypy", *map(str, find(PYTHON_SOURCE_FOLDERS, {".py"}))],
        [*module, "ruff", "check", "."],
        [*module, "ruff", "format", "--diff", "."],
        ["clang-format", "--dry-run", "--Werror", *map(str, find(C_FOLDERS, {".c", ".h", ".cpp"}))],
        *tidy_commands(arguments.build),
    ]
    with ThreadPoolExecutor(arguments.jobs) as pool:
        failures = list(pool.map(check, commands)).count(False)
    print(f"lint: {failures} of {len(commands)} checks found something")
    return int(failures > 0)


if __name__ == "__main__":
    sys.exit(main())
