"""The `dyhel` command of a wheel, which replaces itself with the program inside the package.

It is installed beside the package as `_dyhel_command`, so that starting it imports no NumPy.
"""

import os
import signal
import sys


def main() -> None:
    program = os.path.join(os.path.dirname(__file__), "dyhel", "dyhel")
    if not os.environ.get("DYHEL_PYTHON"):
        os.environ["DYHEL_PYTHON"] = sys.executable
    # Python ignores these two, which the program would inherit.
    for number in signal.SIGPIPE, signal.SIGXFSZ:
        signal.signal(number, signal.SIG_DFL)
    try:
        os.execv(program, sys.argv)
    except OSError as error:
        sys.exit(f"dyhel: error: {program} cannot be started ({error.strerror})")
