"""Measured points as people save them."""

import contextlib
import random

import pytest
from support import ROOT, THOROUGH, shared

from dyhel import FileError, InputError
from dyhel.plot import Point, Region, parse_measurement, read_measurement

CLEAN = (ROOT / "fuzz/seeds/measurement/points.csv").read_text()
CENTRAL = Region(y=(0, 1))


def parse(text):
    return parse_measurement(text if isinstance(text, bytes) else text.encode(), "data.csv")


def test_clean_file():
    data = parse(CLEAN)
    assert data.regions == (CENTRAL, Region(y=(1, 2)))
    assert data.points[1] == Point("A0", CENTRAL, (5, 40), 0.25, pytest.approx(0.01))
    difference = Point("A0-A2", CENTRAL, (5, 40), 0.125, pytest.approx(0.000125**0.5))
    assert data.series("A0-A2", CENTRAL) == [difference]


SAME = {
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "UTF-16": CLEAN.encode("utf-16"),
    "UTF-16 without a mark": CLEAN.encode("utf-16-be"),
    "code page": ("Mesuré à 8 TeV\n" + CLEAN.replace(",", ",\xa0")).encode("cp1252"),
    "CRLF": CLEAN.replace("\n", "\r\n"),
    "CR": CLEAN.replace("\n", "\r"),
    "upper case": CLEAN.upper(),
    "lower case": CLEAN.lower(),
    "typography": CLEAN.replace("-", "\u2212").replace(",", "\u202f,\u200b"),
    "semicolons": "sep=;\n" + CLEAN.replace(",", ";"),
    "semicolons and decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "tabs": CLEAN.replace(",", "\t"),
    "quotes": "".join('"' + line.replace(",", '","') + '"\n' for line in CLEAN.splitlines()),
    "title": "Each coefficient, with its errors,,\n\n# a comment\n" + CLEAN + ",,,,,,,\n",
    "header as a comment": "# " + CLEAN,
    "empty last column": CLEAN.replace("\n", ",\n"),
    "units": CLEAN.replace("\n", "\n,,,[GeV],GeV,-,,\n", 1),
    "full-width digits": CLEAN.replace("0", "\uff10"),
    "pasted from Markdown": f"```csv\n{CLEAN}```\n",
    "units in names": CLEAN.replace("qt_lo,qt_hi", "qT lo [GeV],qT hi (GeV)"),
    "spaces in names": CLEAN.replace("_", " "),
}


@pytest.mark.parametrize("form", SAME)
def test_other_forms_give_the_same(form):
    assert parse(SAME[form]) == parse(CLEAN)


def test_a_total_error_stands_alone():
    data = parse("coefficient,qt_lo,qt_hi,value,stat,error,source\nA_0 - A_2,1,2,0.5,0.1,0.2,x\n")
    assert data.points == (Point("A0-A2", Region(), (1, 2), 0.5, 0.2),)
    assert data.unused_columns == ("stat", "source")


def test_components_with_names_of_their_own_are_added():
    names = "syst_pile_up,syst_correlated"
    assert parse(CLEAN.replace("stat,syst", names)) == parse(CLEAN)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("0.25", "0,25", r"data\.csv:3: the row has 9 cells and the header 8; a decimal comma"),
        ("0.25", '"0,25"', ":3: value is '0,25', which is not a number: write it with a decimal"),
        (",0.008", "", ":3: the row has 7 cells"),
        ("0.25", "", ":3: value is ''"),
        ("0.25", "nan", "not a number"),
        ("0.25", "1e999", "out of range"),
        ("0.006,0.008", "0,0", "nor all zero"),
        ("0.006", "-0.006", "may not be negative"),
        ("A2,", "A0,", ":4: this coefficient and bin are on line 3 too"),
        ("A2,", "A8,", "'A8', and not A0 to A7"),
        ("A2,", "#REF!,", ":4: the coefficient is '#REF!'"),
        ("10,40", "40,10", ":5: 40 to 10 is not a range of qt"),
        ("syst\n", "syst\n,,,TeV,TeV,,,\n", ":2: the coefficient is ''"),
        ("y_hi", "eta", ":1: the column y_hi is missing"),
        ("syst", "stat", "the column 'stat' comes twice"),
        ("stat,syst", "up,down", "no column of uncertainties"),
        ("stat,syst", "stat_up,stat_down", "'stat_up' and 'stat_down' are two sides"),
        ("stat,syst", "syst +,syst -", "two sides of one uncertainty"),
        ("stat,syst", "statplus,statminus", "two sides of one uncertainty"),
        ("stat,syst", "stat,syst [%]", "is relative: give absolute"),
        ("stat,syst", "stat_rel,syst", "is relative: give absolute"),
        ("coefficient", "name", r"data\.csv: there is no header row"),
        ("coef", "PK\x03\x04", "save it as CSV"),
    ],
)
def test_faults_are_named(old, new, message):
    with pytest.raises(InputError, match=message):
        parse(CLEAN.replace(old, new))


def test_a_comma_that_may_group_thousands_is_refused():
    with pytest.raises(InputError, match="qt_hi is '1,000'"):
        parse("coefficient;qt_lo;qt_hi;value;error\nA0;600;1,000;1;1\n")


def test_missing_and_endless_files():
    with pytest.raises(FileError, match=r"cannot read absent\.csv"):
        read_measurement("absent.csv")
    with pytest.raises(InputError, match="limit of 10 MB"):
        read_measurement("/dev/zero")


def test_damage_gives_only_input_errors():
    generator = random.Random(1)
    seeds = [form if isinstance(form, bytes) else form.encode() for form in SAME.values()]
    for _ in range(100_000 if THOROUGH else 1000):
        content = bytearray(generator.choice(seeds))
        for _ in range(generator.randint(1, 4)):
            place = generator.randrange(len(content))
            patch = generator.choices(b'",;\n\0\xff-e.0 #', k=generator.randint(0, 2))
            content[place : place + generator.randint(0, 3)] = bytes(patch)
        with contextlib.suppress(InputError):
            assert all(point.error > 0 for point in parse(bytes(content)).points)


def test_the_atlas_table():
    data = read_measurement(shared("measurements/atlas_z_8tev.csv"))
    assert len(data.points) == 482
    assert [region.y for region in data.regions] == [(0, 1), (1, 2), (2, 3.5)]
    assert data.unused_columns == ()
