"""The dyhel program, as a user meets it."""

import contextlib
import csv
import os
import pty
import re
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from support import BUILD, ROOT

CARDS = ROOT / "examples/cards"
CARD = """\
# Größe: µ in °
boson: Z
sqrt_s: 8000
order: lo
precision: 1.0e-3
bins:
  m: [80, 100]
  qt: [10, 20.5, 50]
"""
# Work enough to outlast any test.
SLOW = ["--set", "method=direct", "--set", "order=nlo", "--set", "precision=1e-9", "--threads", "1"]
SLOW += ["--set", f"bins.qt={list(range(1, 200))}", "--set", "variations.scales=9"]


@pytest.fixture(autouse=True)
def card(scratch):
    Path("card.yaml").write_text(CARD, encoding="utf-8")


def dyhel(*words, status=0, **options):
    done = subprocess.run(["dyhel", *words], capture_output=True, text=True, timeout=120, **options)
    assert done.returncode == status, done.stderr
    return done


def rows(path):
    lines = Path(path).read_text().splitlines()
    return list(csv.DictReader(line for line in lines if not line.startswith("#")))


def test_version_is_the_same_everywhere():
    version = re.search(r"^version: (.+)$", (ROOT / "CITATION.cff").read_text(), re.M)[1]
    assert dyhel("--version").stdout == f"dyhel {version}\n"


@pytest.mark.parametrize("command", [[], ["run"], ["point"], ["convert"]])
def test_help_goes_to_standard_output(command):
    done = dyhel(*command, "--help")
    assert "--set" in done.stdout and done.stderr == ""


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("", "expected a command"),
        ("walk", "unknown command 'walk'"),
        ("run", "CARD is missing"),
        ("run card.yaml more", "unexpected argument 'more'"),
        ("run card.yaml --fast", "unknown option '--fast'"),
        ("run card.yaml -o", "-o needs a value"),
        ("run card.yaml -o --quiet", "-o needs a value"),
        ("run card.yaml --set order", "KEY=VALUE"),
        ("run card.yaml --threads 0", "from 1 to"),
        ("run card.yaml --threads two", "from 1 to"),
        ("convert card.yaml --threads 2", "unknown option"),
        ("point card.yaml 91 10", "Y is missing"),
        ("point card.yaml 91,2 10 0", "decimal comma"),
        ("point card.yaml 91 nan 0", "QT must be a finite number"),
    ],
)
def test_bad_usage_gives_status_2(words, message):
    done = dyhel(*words.split(), status=2)
    assert message in done.stderr and done.stdout == ""


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("run absent.yaml", "absent.yaml: No such file"),
        ("run .", "Is a directory"),
        ("run /dev/null", "the file is empty"),
        ("run card.yaml --set ordre=lo", "--set: unknown key 'ordre'; did you mean 'order'?"),
        ("run card.yaml --set sqrt_s=13", "TeV"),
        ("run card.yaml --set bins.qt=[0,10]", "needs a cut"),
        ("run card.yaml --set bins.qt=[1", "bad YAML"),
        ("run card.yaml --set pdf=Absent", "Absent"),
        ("run card.yaml --set pdf=dyhel_demo/7", "member"),
        ("run card.yaml --set scales.mu_f=0.001", "mu_f"),
        ("point card.yaml 91 -10 0", "qT"),
        ("convert card.yaml -o card.yaml", "is the card itself"),
        ("convert card.yaml -o absent/card.yaml", "cannot write"),
    ],
)
def test_bad_input_gives_status_1(words, message):
    done = dyhel(*words.split(), status=1)
    assert message in done.stderr and done.stdout == ""


@pytest.mark.parametrize("path", ["absent/out.csv", "out.xyz", "card.yaml/out.csv"])
def test_outputs_are_checked_before_the_run(path):
    done = dyhel("run", "card.yaml", *SLOW, "-o", "good.csv", "-o", path, status=1)
    assert path in done.stderr
    assert os.listdir() == ["card.yaml"]


def test_the_table_and_the_warnings_go_to_different_streams():
    done = dyhel("run", "card.yaml", "--set", "electroweak.mw=80")
    assert "A7" in done.stdout and "dyhel: " not in done.stdout
    assert "note: electroweak.mw has no effect" in done.stderr
    assert "demonstration" in done.stderr and "\r" not in done.stderr
    assert "note" not in dyhel("run", "card.yaml", "--set", "electroweak.mw=80", "-q").stderr


def test_every_output_is_written_and_can_be_run_again():
    done = dyhel("run", "--threads=2", "card.yaml", "-o", "a.csv", "--output=a.json")
    assert done.stdout == ""
    assert [row["qt_hi"] for row in rows("a.csv")] == ["20.5", "50"]
    for source in ["a.csv", "a.json"]:
        dyhel("run", source, "--threads", "1", "-o", "b.csv")
        assert Path("b.csv").read_text() == Path("a.csv").read_text()


def test_a_negative_rapidity_is_not_an_option():
    for name, y in [("left.csv", "-.5"), ("right.csv", "0.5")]:
        dyhel("point", "card.yaml", "91", "20", y, "--set", "convention=fixed", "-o", name)
    (left,), (right,) = rows("left.csv"), rows("right.csv")
    assert (left["m"], left["qt"], left["y"]) == ("91", "20", "-0.5")
    assert float(left["A4"]) == pytest.approx(-float(right["A4"]), rel=1e-2)


def test_missed_precision_gives_status_3_and_a_result():
    done = dyhel(
        "point", "card.yaml", "91", "20", "1", "--set", "precision=1e-20", "-o", "a.csv", status=3
    )
    assert "precision" in done.stderr
    assert float(rows("a.csv")[0]["sigma_UL"]) > 0


def test_a_full_disk_is_an_error():
    with open("/dev/full", "w") as full:
        done = subprocess.run(["dyhel", "run", "card.yaml"], stdout=full, stderr=subprocess.PIPE)
    assert done.returncode == 1 and b"standard output" in done.stderr


def test_a_terminal_shows_progress_and_an_interrupt_keeps_earlier_output(monkeypatch):
    monkeypatch.setenv("TERM", "xterm")
    Path("out.csv").write_text("earlier")
    screen, terminal = pty.openpty()
    # A shell makes its background jobs ignore SIGINT.
    process = subprocess.Popen(
        ["dyhel", "run", "card.yaml", *SLOW, "-o", "out.csv"],
        stderr=terminal,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    os.close(terminal)
    shown = b""
    with contextlib.suppress(OSError):
        while b"%" not in shown:
            shown += os.read(screen, 100)
    process.send_signal(signal.SIGINT)
    assert process.wait(60) == -signal.SIGINT
    os.close(screen)
    assert re.search(rb"\r\[[#.]+\] +\d+%", shown)
    assert Path("out.csv").read_text() == "earlier"
    assert sorted(os.listdir()) == ["card.yaml", "out.csv"]


SAVED = {
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "UTF-16 without a mark": lambda text: text.encode("utf-16-be"),
    "code page": lambda text: text.replace(" ", "\xa0").encode("cp1252"),
    "CRLF": lambda text: text.replace("\n", "\r\n").encode(),
    "CR": lambda text: text.replace("\n", "\r").encode(),
    "capitals": lambda text: text.upper().replace("DYHEL_DEMO", "dyhel_demo").encode(),
    "typography": lambda text: text.replace(" ", "\xa0").replace("-", "\u2212").encode(),
}


@pytest.mark.parametrize("way", SAVED)
@pytest.mark.parametrize("clean", ["card.yaml", CARDS / "dyturbo_vjet.in"], ids=["YAML", "DYTurbo"])
def test_cards_are_read_as_people_save_them(clean, way):
    Path("saved").write_bytes(SAVED[way](Path(clean).read_text(encoding="utf-8")))
    assert dyhel("convert", "saved").stdout == dyhel("convert", clean).stdout


def test_a_card_may_come_from_a_pipe_and_is_limited_in_size():
    assert dyhel("convert", "/dev/stdin", input=CARD).stdout == dyhel("convert", "card.yaml").stdout
    assert "limit of 32 MB" in dyhel("convert", "/dev/zero", status=1).stderr


def test_a_converted_dyturbo_card_gives_the_same_result():
    done = dyhel("run", CARDS / "dyturbo_vjet.in", "--set", "order=lo", "-o", "theirs.csv")
    assert done.stderr.count("note:") == 1 and "cores" in done.stderr
    dyhel("convert", CARDS / "dyturbo_vjet.in", "--set", "order=lo", "-o", "ours.yaml")
    dyhel("run", "ours.yaml", "-o", "ours.csv")
    assert len(rows("ours.csv")) == 4 and rows("ours.csv") == rows("theirs.csv")


@pytest.mark.parametrize("path", sorted(CARDS.glob("*.yaml")), ids=lambda path: path.name)
def test_example_cards_are_accepted_without_notes(path):
    assert dyhel("convert", path).stderr == ""


def test_convert_says_that_it_does_not_write_results():
    assert "a.csv holds a YAML card" in dyhel("convert", "card.yaml", "-o", "a.csv").stderr
    assert dyhel("convert", "card.yaml", "-o", "a.yaml", "-o", "a.txt").stderr == ""


def test_a_result_that_a_spreadsheet_saved_still_serves_as_a_card():
    dyhel("run", "card.yaml", "-o", "a.csv")
    Path("a.csv").write_text(Path("a.csv").read_text().replace("\n", ";;;\n"))
    assert dyhel("convert", "a.csv").stdout == dyhel("convert", "card.yaml").stdout


def test_the_reference_lists_every_key():
    page = (ROOT / "docs/card.md").read_text()
    lists = "variations={scales: 7, pdf_members: all, pdf_sets: [a], electroweak: {mz: [91]}}"
    card = dyhel("convert", "card.yaml", "--set", lists, "--set", "bins.abs_y=[0, 1]").stdout
    for key in re.findall(r"(\w+):", card):
        assert re.search(rf"[`.]{key}[`.]", page), key


def test_plot_hands_over_to_python_or_says_what_is_missing(monkeypatch):
    monkeypatch.delenv("PYTHONPATH")
    monkeypatch.delenv("DYHEL_LIBRARY")
    assert "usage: dyhel plot" in dyhel("plot", "--help").stdout
    # Away from its build tree, and with a Python that sees no installed package.
    shutil.copy(BUILD / "dyhel", "lone")
    Path("bare").write_text(f'#!/bin/sh\nexec "{sys.executable}" -S "$@"\n')
    Path("bare").chmod(0o755)
    for python, advice in [("./bare", "pip install"), ("./absent", "DYHEL_PYTHON")]:
        monkeypatch.setenv("DYHEL_PYTHON", python)
        done = subprocess.run(["./lone", "plot", "a.json"], capture_output=True, text=True)
        assert done.returncode == 1 and advice in done.stderr and "Traceback" not in done.stderr
