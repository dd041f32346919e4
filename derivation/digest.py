"""A digest of the sources and the output, which tells whether either changed since a whole run."""

import hashlib
from pathlib import Path

RECORD = "derivation/last_run.sha256"
OUTPUT_FOLDERS = ("formulas", "src/kernels/generated")


def outputs(root: Path) -> list[Path]:
    """The files that the stages are to write."""
    paths = (path for folder in OUTPUT_FOLDERS for path in (root / folder).rglob("*"))
    return [path for path in paths if path.is_file() and path.name != "README.md"]


def _digest(root: Path) -> str:
    sources = [*(root / "derivation").rglob("*.py"), root / "derivation/requirements.txt"]
    whole = hashlib.sha256()
    for path in sorted([*sources, *outputs(root)]):
        whole.update(f"{path.relative_to(root)}\0".encode())
        whole.update(hashlib.sha256(path.read_bytes()).digest())
    return whole.hexdigest() + "\n"


def record(root: Path) -> None:
    """Note that the output is that of the present sources."""
    (root / RECORD).write_text(_digest(root))


def is_recorded(root: Path) -> bool:
    """Whether nothing has changed since `record`."""
    return (root / RECORD).exists() and (root / RECORD).read_text() == _digest(root)
