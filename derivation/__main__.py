"""Run the derivation: `python -m derivation [--check] [--if-changed] [stage ...]`."""

import argparse
import importlib
import sys
import time
from pathlib import Path

from derivation import digest
from derivation.checks import DerivationError

ROOT = Path(__file__).resolve().parent.parent

# Each is a module whose derive() returns {path in the checkout: text}.
STAGES: tuple[str, ...] = ("real", "loop", "asymptotic", "resummation")


def main() -> int:
    """Run the stages asked for, and return the exit status."""
    parser = argparse.ArgumentParser(prog="python -m derivation", description=__doc__)
    parser.add_argument("stages", nargs="*", help=f"any of {', '.join(STAGES)}; default: all")
    parser.add_argument(
        "--check", action="store_true", help="write nothing, and fail if a file would change"
    )
    parser.add_argument(
        "--if-changed",
        action="store_true",
        help="do nothing if the sources and the output are those of the last whole run",
    )
    arguments = parser.parse_args()
    for stage in arguments.stages:
        if stage not in STAGES:
            parser.error(f"no stage '{stage}'; the stages are {', '.join(STAGES)}")
    if arguments.if_changed and digest.is_recorded(ROOT):
        print("the derivation and its output are those of the last whole run")
        return 0

    stale = False
    derived: set[Path] = set()
    for stage in arguments.stages or STAGES:
        start = time.monotonic()
        try:
            files = importlib.import_module(f"derivation.{stage}").derive()
        except DerivationError as error:
            print(f"{stage}: {error}", file=sys.stderr)
            return 1
        for name, text in files.items():
            path, content = ROOT / name, text.encode()
            derived.add(path)
            if path.exists() and path.read_bytes() == content:
                continue
            print(f"{stage}: {name} {'differs' if arguments.check else 'written'}")
            stale = True
            if not arguments.check:
                path.parent.mkdir(parents=True, exist_ok=True)
                temporary = path.with_suffix(".tmp")
                temporary.write_bytes(content)
                temporary.replace(path)
        print(f"{stage}: {len(files)} files in {time.monotonic() - start:.0f} s")
    if not arguments.stages:
        strays = sorted(set(digest.outputs(ROOT)) - derived)
        for path in strays:
            print(f"no stage writes {path.relative_to(ROOT)}; remove it", file=sys.stderr)
        if strays:
            return 1
        if not arguments.check:
            digest.record(ROOT)
    return int(stale and arguments.check)


if __name__ == "__main__":
    sys.exit(main())
