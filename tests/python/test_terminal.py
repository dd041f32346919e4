"""The short table on standard output, and the card from standard input."""

import fcntl
import json
import os
import pty
import re
import struct
import subprocess
import termios
import textwrap
from pathlib import Path

import numpy as np
import pytest
from support import MEMBERS, ROOT, SCALES, sample

pytestmark = pytest.mark.usefixtures("scratch")

DEMO = ROOT / "examples/cards/demo.yaml"
CARD = "boson: W+\nsqrt_s: 8000\norder: lo\nbins: {m: [70, 90], qt: [10, 20]}\n"


def dyhel(*words, status=0, **options):
    done = subprocess.run(["dyhel", *words], capture_output=True, timeout=120, **options)
    assert done.returncode == status, done.stderr
    return done.stdout.decode(), done.stderr.decode()


def numbers(text, start):
    """Those of each line that starts with these words."""
    lines = (line.split() for line in text.splitlines())
    rows = (words[2:] for words in lines if words[:2] == start)
    return [[float(word) for word in row if not word.isalpha()] for row in rows]


def test_the_demo_with_seven_scales_fits_a_screen():
    out, err = dyhel("run", DEMO, "--set", "variations.scales=7", "--threads", "1")
    lines = (out + err).splitlines()
    assert len(lines) <= 60 and max(map(len, lines)) <= 100
    assert len(numbers("\n".join(lines[:8]), ["10", "20"])) == 1
    assert len(numbers(out, ["scale", "hi"])) == 12


def test_full_prints_what_the_file_holds():
    Path("card.yaml").write_text(CARD + "variations: {scales: 7}\n")
    out, _ = dyhel("run", "card.yaml", "--full", "-o", "r.txt")
    assert out == Path("r.txt").read_text() and "== mu_r=2;mu_f=1: " in out


@pytest.mark.parametrize("size", [1, 1e-7, 1e-120, 1e9])
def test_values_and_bands_are_those_of_the_result(size):
    result = sample([*SCALES, *MEMBERS], y=(0, 1), qt=(2, 5), sigma=lambda values: size * values)
    text = result.summary()
    assert max(map(len, text.splitlines())) <= 100
    names = [f"sigma_{i}" for i in ["UL", *range(8)]] + [f"A{i}" for i in range(8)] + ["A0-A2"]
    rows = {
        ("2", "5"): [result.values(name) for name in names],
        ("scale", "lo"): [result.band(name).low for name in names],
        ("pdf", "hi"): [result.band(name, "pdf").high for name in names],
    }
    for start, expected in rows.items():
        sigma, coefficients = numbers(text, list(start))
        digits = 1 if size < 1e-99 else 3
        assert sigma == pytest.approx(np.ravel(expected[:9]), rel=5.1 * 10.0**-digits, abs=0)
        assert coefficients == pytest.approx(np.ravel(expected[9:]), abs=5.1e-6)


def test_rows_follow_the_axis_that_has_bins():
    text = sample(y=(0, 1, 2, 3), qt=(0, np.inf)).summary()
    assert text.count("80 < m < 100 GeV, all qT\n |y|_lo  |y|_hi") == 2
    assert len(numbers(text, ["2", "3"])) == 2


def test_a_lepton_spectrum_has_its_errors_and_bands_beside_it():
    leptons = {"lepton_pt": (25, 30, np.inf), "lepton_abs_eta": (0, 0.5, 1.5, 2.5)}
    result = sample([*SCALES, *MEMBERS], y=(-np.inf, np.inf), qt=(0, np.inf), leptons=leptons)
    heading = "80 < m < 100 GeV, all y, all qT, 30 < lepton_pt < inf GeV\n lepton_abs_eta "
    assert heading in result.summary() and heading in str(result)
    bands = *result.band("sigma"), *result.band("sigma", "pdf")
    sigma, error, *ends = numbers(result.summary(), ["1.5", "2.5"])[1]
    assert sigma == pytest.approx(np.ravel(result.values("sigma"))[-1], rel=1e-6)
    assert error == pytest.approx(np.ravel(result.errors("sigma"))[-1], rel=0.05)
    assert ends == pytest.approx([np.ravel(end)[-1] for end in bands], rel=1e-5)
    whole = numbers(str(result).partition("== scale")[0], ["1.5", "2.5"])[1]
    assert whole[:10] == pytest.approx([sigma, *np.ravel(result.sigma[0])[-9:]], rel=1e-5)


def test_flags_and_long_names_keep_to_the_width():
    def swamp(values):
        values[..., 0] *= -1e-9
        return values

    result = sample(SCALES, sigma=swamp, beams="p pbar", pdf="é\x1b" * 90, y=(-1, 1))
    text = result.summary()
    assert max(map(len, text.splitlines())) <= 100 and "\x1b" not in text
    assert len(re.findall(" NUC$", text, re.M)) == 6 and "N: negative; U: unresolved" in text


def test_the_header_has_what_was_changed():
    Path("card.yaml").write_text(CARD + "scales: {mu_r: 2}\ncuts: {qt_min: 12}\n")
    out, _ = dyhel("point", "card.yaml", "80", "30", "1", "--set", "electroweak.mw=80.4")
    header = " ".join(out[: out.index("\n\n")].split())
    for part in ["W+ in p p at 8000 GeV; LO", "central mt, mu_r 2;", "mw 80.4", "qt_min 12"]:
        assert part in header
    assert "mu_f" not in header and "triangle" not in header


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_a_card_comes_from_standard_input(encoding):
    Path("card.yaml").write_text(CARD)
    assert dyhel("run", "-", input=CARD.encode(encoding)) == dyhel("run", "card.yaml")


def test_so_does_a_result_or_a_dyturbo_card():
    dyhel("run", "-", "-o", "r.json", "-o", "r.csv", input=CARD.encode())
    card = json.loads(Path("r.json").read_text())["card"]
    for name in ["r.json", "r.csv"]:
        assert dyhel("convert", "-", input=Path(name).read_bytes())[0] == card
    assert "sqrt_s: 900\n" in dyhel("convert", "-", input=b"sroot=900\ndoBORN=false\ndoCT=false")[0]


def test_faults_in_standard_input_are_named():
    assert "standard input:2: " in dyhel("run", "-", input=b"boson: Z\nsqrts: 1", status=1)[1]
    assert "empty" in dyhel("run", "-", input=b"", status=1)[1]
    with open("/dev/zero") as endless:
        assert "limit of 32 MB" in dyhel("run", "-", stdin=endless, status=1)[1]
    Path("card.yaml").write_text(CARD)
    with open("card.yaml") as card:
        assert (
            "the card itself" in dyhel("convert", "-", "-o", "card.yaml", stdin=card, status=1)[1]
        )


@pytest.mark.parametrize(
    "words",
    [
        ["run", "card.yaml", "--set", "bins.qt=[0, 1]"],
        ["grid", "card.yaml", "--set", "scales.mu_r=2", "-o", "a.pineappl"],
    ],
    ids=["C", "Python"],
)
def test_messages_are_wrapped_for_a_terminal_alone(words):
    Path("card.yaml").write_text(CARD)
    (logged,) = dyhel(*words, status=1)[1].splitlines()
    screen, terminal = pty.openpty()
    fcntl.ioctl(terminal, termios.TIOCSWINSZ, struct.pack("4H", 24, 60, 0, 0))
    subprocess.run(["dyhel", *words, "-q"], stderr=terminal, timeout=120)
    shown = os.read(screen, 4096).decode().splitlines()
    os.close(terminal)
    os.close(screen)
    assert len(logged) > 100 and shown == textwrap.wrap(logged, 60, subsequent_indent="  ")


def test_computed_numbers_in_messages_are_rounded():
    _, err = dyhel("point", DEMO, "91", "1e-6", "0", status=1)
    assert "qT/m reaches 1.099e-08," in err


def test_too_many_rapidity_bins_are_refused():
    edges = np.linspace(-3, 3, 300001).round(5).tolist()
    card = f"boson: Z\nsqrt_s: 13000\nbins: {{m: [66, 116], qt: [10, 600], y: {edges}}}"
    assert "300000 rapidity bins" in dyhel("run", "-", input=card.encode(), status=1)[1]
