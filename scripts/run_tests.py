"""Run the C and Python tests of a finished build, and count their cases."""

import argparse
import os
import re
import subprocess
import sys
from collections import Counter
from pathlib import Path
from xml.etree import ElementTree

ROOT = Path(__file__).resolve().parent.parent


def count_cmocka(log: str) -> Counter[str]:
    """A case that started and neither passed nor was skipped has failed or crashed."""
    passed = log.count("[       OK ]")
    skipped = sum(int(number) for number in re.findall(r"\[  SKIPPED \] .*?(\d+) test\(s\)", log))
    failed = log.count("[ RUN      ]") - passed - skipped
    return Counter(passed=passed, skipped=skipped, failed=failed)


def count_junit(report: str) -> Counter[str]:
    counts: Counter[str] = Counter()
    for case in ElementTree.fromstring(report).iter("testcase"):
        tags = {child.tag for child in case}
        if tags & {"failure", "error"}:
            counts["failed"] += 1
        else:
            counts["skipped" if "skipped" in tags else "passed"] += 1
    return counts


def with_status(counts: Counter[str], status: int) -> Counter[str]:
    """A runner that fails counts as at least one failure, even if it names no case."""
    return counts | Counter(failed=int(status != 0))


def run_c_tests(build: Path, jobs: int) -> Counter[str]:
    log = build / "Testing/Temporary/LastTest.log"
    log.unlink(missing_ok=True)
    command = ["ctest", "--output-on-failure", "--no-tests=error", "--parallel", str(jobs)]
    status = subprocess.call(command, cwd=build)
    counts = count_cmocka(log.read_text(errors="replace")) if log.exists() else Counter()
    return with_status(counts, status)


def run_python_tests(build: Path, jobs: int) -> Counter[str]:
    report = build / "pytest.xml"
    report.unlink(missing_ok=True)
    command = [sys.executable, "-m", "pytest", "tests/python", "-q", "-rsfE", "--durations=5"]
    command += [f"--numprocesses={min(jobs, 4)}", "--dist=loadfile", f"--junitxml={report}"]
    environment = os.environ | {"DYHEL_BUILD": str(build)}
    # The tests start Python dozens of times, and each start would compile its imports again.
    environment.pop("PYTHONDONTWRITEBYTECODE", None)
    status = subprocess.call(command, cwd=ROOT, env=environment)
    counts = count_junit(report.read_text()) if report.exists() else Counter()
    return with_status(counts, status)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("build", type=Path)
    parser.add_argument("--jobs", type=int, default=1)
    arguments = parser.parse_args()
    build = arguments.build.resolve()
    counts = run_c_tests(build, arguments.jobs) + run_python_tests(build, arguments.jobs)
    print(f"{counts['passed']} passed, {counts['failed']} failed, {counts['skipped']} skipped")
    return int(counts["failed"] > 0)


if __name__ == "__main__":
    sys.exit(main())
