"""Our CSV after a spreadsheet or a script has saved it again, and HEPData's upload limit."""

import csv
import io
import math
import re
from pathlib import Path

import numpy as np
import pytest
import yaml
from numpy.testing import assert_array_equal
from support import MEMBERS, SCALES, THOROUGH, assert_valid_submission, sample

import dyhel

pytestmark = pytest.mark.usefixtures("scratch")

NUMBER = re.compile(r" ?-?\d+(\.\d+)?(e-?\d+)?")


def resaved(text, cell=str, pad=False, **dialect):
    rows = list(csv.reader(text.splitlines()))
    width = max(map(len, rows)) * pad
    out = io.StringIO()
    csv.writer(out, **dialect).writerows([*map(cell, r), *[""] * (width - len(r))] for r in rows)
    return out.getvalue()


def rows_only(text, change):
    start = text.index("\nvariation") + 1
    return text[:start] + change(text[start:])


def with_decimal_comma(cell):
    if cell == "-inf":
        return "#NAME?"
    return cell.strip().replace(".", ",").upper() if NUMBER.fullmatch(cell) else cell


FORMS = {
    "quotes": lambda text: resaved(text, quoting=csv.QUOTE_ALL),
    "quoted rows": lambda text: rows_only(text, lambda t: resaved(t, quoting=csv.QUOTE_ALL)),
    "padded": lambda text: resaved(text, pad=True),
    "padded and quoted": lambda text: resaved(text, pad=True, quoting=csv.QUOTE_ALL),
    "semicolons": lambda text: resaved(text, delimiter=";"),
    "semicolons in the rows": lambda text: rows_only(text, lambda t: resaved(t, delimiter=";")),
    "semicolons by sed": lambda text: rows_only(text, lambda t: t.replace(",", ";")),
    "tabs": lambda text: resaved(text, pad=True, delimiter="\t"),
    "German": lambda text: "sep=;\n" + resaved(text, with_decimal_comma, True, delimiter=";"),
    "one cell a row": lambda t: "".join('"' + r.replace('"', '""') + '"\n' for r in t.splitlines()),
    "blank rows": lambda text: "\n" + text.replace("\n", "\n\n") + ",,,\n",
    "empty cells": lambda text: text.replace("\n", "\n,,,\n"),
    "blanks": lambda text: rows_only(text, lambda t: t.replace(",", " , ")),
    "capitals": lambda text: re.sub("^variation,.*", lambda row: row[0].upper(), text, flags=re.M),
    "title": lambda text: "My run,,\n\n" + text,
    "no last newline": lambda text: text[:-1],
}


@pytest.fixture(params=[None, {"lepton_pt": (26, 27.5, math.inf)}], ids=["plain", "fiducial"])
def written(request, scratch):
    card = 'boson: Z\nsqrt_s: 8000\nbins:\n  m: [80, 100]\n  qt: [2, 5.5, 10, 40]\npdf: "A, b"\n'
    texts = {"card": card, "notes": ["one; two, and 3.5, four", 'a "b", c']}
    result = sample(SCALES, y=(-math.inf, math.inf), leptons=request.param, **texts)
    result.write("r.csv")
    return result, Path("r.csv").read_text()


@pytest.mark.parametrize("form", FORMS)
def test_other_forms_give_the_same(written, form):
    result, text = written
    Path("again.csv").write_text(FORMS[form](text))
    copy = dyhel.read("again.csv")
    assert (copy.info, copy.card, copy.notes) == (result.info, result.card, result.notes)
    assert copy.variations == result.variations
    assert_array_equal(copy.sigma, result.sigma)
    assert_array_equal(copy.error, result.error)


@pytest.mark.parametrize("digits", [6, 10, 15])
def test_lost_digits_are_refused(written, digits):
    def rounded(cell):
        return f"{float(cell):.{digits}g}" if NUMBER.fullmatch(cell) else cell

    Path("again.csv").write_text(resaved(written[1], rounded, pad=True))
    with pytest.raises(dyhel.InputError, match=r"again\.csv:\d+: .* digits were lost"):
        dyhel.read("again.csv")


def test_a_cut_within_the_last_number_is_no_missing_newline(written):
    text = written[1].removesuffix("\n")
    assert text[-4:-2] == "e-"
    for cut in range(1, len(text) - text.rindex(",")):
        Path("again.csv").write_text(text[:-cut])
        with pytest.raises(dyhel.InputError, match="cut short"):
            dyhel.read("again.csv")


def size_of(folder):
    return sum(path.stat().st_size + 1024 for path in Path(folder).iterdir())


def test_hepdata_keeps_to_its_upload_limit():
    # Long names make a large CSV of few numbers.
    result = sample([f"pdf={k}{'x' * 100_000}" for k in range(90)])
    with pytest.warns(dyhel.Note, match="r.hepdata: HEPData takes 52 MB.* without variations.csv"):
        result.write("r.hepdata")
    assert size_of("r.hepdata") < 52_000_000
    assert_valid_submission("r.hepdata")
    index, *entries = yaml.safe_load_all(Path("r.hepdata/submission.yaml").read_text())
    assert "left out: HEPData takes 52 MB" in index["comment"]
    assert len(entries) == len(dyhel.QUANTITIES)


@pytest.mark.skipif(not THOROUGH, reason="set DYHEL_THOROUGH=1")
def test_hepdata_keeps_the_tables_that_matter_most():
    result = sample(SCALES[:1] + MEMBERS, y=(0, 1), qt=(np.arange(1, 9002) / 7).tolist())
    with pytest.warns(dyhel.Note, match=r"without variations\.csv \(every variation\), sigma_"):
        result.write("r.hepdata")
    assert 47_000_000 < size_of("r.hepdata") < 52_000_000
    names = {path.stem for path in Path("r.hepdata").iterdir()}
    assert names > {"sigma_UL", *dyhel.COEFFICIENTS}
    assert not names & {"variations", "A0-A2"}
