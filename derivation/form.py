"""Run FORM."""

import re
import shutil
import subprocess
import tempfile
from pathlib import Path

from derivation.checks import DerivationError

_PREAMBLE = "#-\nOff statistics;\nFormat nospaces;\n"


def run(program: str) -> dict[str, str]:
    """Run a program that has no `.end`, and return the text of each of its active expressions."""
    executable = shutil.which("form")
    if executable is None:
        raise DerivationError("FORM is not installed; scripts/setup installs it")
    with tempfile.TemporaryDirectory() as directory:
        Path(directory, "job.frm").write_text(f"{_PREAMBLE}{program}\n.sort\nPrint;\n.end\n")
        job = subprocess.run(
            [executable, "-q", "job.frm"],
            cwd=directory,
            capture_output=True,
            text=True,
            check=False,
        )
    if job.returncode != 0:
        raise DerivationError(f"FORM failed:\n{job.stdout[-2000:]}{job.stderr}")
    return dict(re.findall(r"(\w+)=([^;]*);", re.sub(r"[\s\\]", "", job.stdout)))
