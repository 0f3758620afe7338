"""Files as people save them."""

import gzip
import random

import pytest

from pg_contraction import InputError
from pg_contraction.cli.formats.columns import FileOptions, Request
from pg_contraction.cli.formats.csv_input import read_columns, read_plain, unpack
from pg_contraction.shared.edge_columns import EDGE_FIELDS

CLEAN = (
    "id,source,target,cost,reverse_cost,name\n1,10,2000,0.5,-1,Straße\n2,2000,-3,1234.25,inf,x\n"
)
EXPECTED = [[1, 2], [10, 2000], [2000, -3], [0.5, 1234.25], [-1, float("inf")]]
EUROPEAN = CLEAN.replace(",", ";").replace(".", ",")
FILES = {
    "clean": CLEAN.encode(),
    "gzip": gzip.compress(CLEAN.encode()),
    "numbers alone": CLEAN.replace("Straße", "7").replace("x\n", "8\n").encode(),
    **{name: CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-be", "utf-16-le", "utf-32", "cp1252", "cp850")},
    "windows": CLEAN.replace("\n", "\r\n").encode() + b"\x1a",
    "old mac": CLEAN.replace("\n", "\r").rstrip().encode(),
    "semicolons and decimal commas": EUROPEAN.encode(),
    "thousands": EUROPEAN.replace("2000", "2.000").replace("1234", "1\u00a0234").encode("cp1252"),
    "quoted thousands": CLEAN.replace("2000", '"2,000"').replace("1234.25", '"1,234.25"').encode(),
    "exponents with all digits": CLEAN.replace("2000", "2.0000e+03").replace("\n1,", "\n1E+00,").encode(),
    "tabs": CLEAN.replace(",", "\t").encode(),
    "spaces": CLEAN.replace(",", " , ").encode(),
    "header": CLEAN.replace("id,source", '" ID ",Source').replace("reverse_cost", "Reverse Cost").encode(),
    "title": ('sep=;\nRoads, by "source" and cost\n;;\n' + EUROPEAN).encode(),
    "empty rows": CLEAN.replace("\n", "\n\n,,,,,\n  \n").encode(),
    "two files joined": CLEAN.replace("\n2,", f"\n\ufeff{CLEAN.split()[0]}\n2,").encode(),
    "index column": ("," + CLEAN.replace("\n", "\n7,", 2)).encode(),
    "line break in a field": CLEAN.replace("Straße", '"a,\n""b"""').encode(),
    "other spellings": CLEAN.replace("-1", "\u22121").replace("10", "10.0").replace("0.5", "5E-1").encode(),
}  # fmt: skip


def read(content, **options):
    columns = read_columns(unpack(content), Request(EDGE_FIELDS), FileOptions(**options))
    return [list(column) for column in columns.values()]


@pytest.mark.parametrize("name", FILES)
def test_the_result_is_the_clean_files(name):
    assert read(FILES[name]) == EXPECTED


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "empty"),
        ("1,2,3,4\n", "Column 'id' not Found.*line 1"),
        (CLEAN.replace("name", "COST"), "'cost' appears more than once"),
        (CLEAN.replace("0.5", "0,5"), "Line 2 has 7 fields where the header has 6"),
        (CLEAN + "3,4\n", "Line 4 has 2 fields"),
        (CLEAN.replace("Straße", '"open'), "Line 2 is not valid CSV"),
        (CLEAN.replace("-1", ""), "Null value in column reverse_cost.*line 2"),
        (CLEAN.replace("inf", "NaN"), "ANY-NUMERICAL.*Line 3"),
        (CLEAN.replace("2000", "1.23457E+11"), "ANY-INTEGER.*Line 3"),
        (CLEAN.replace("2000", "2E+03"), "ANY-INTEGER.*Line 3"),
        (CLEAN.replace("2000", "9.007199254740993000e+15"), "ANY-INTEGER.*Line 3"),
        (CLEAN.replace("2000", "2_000"), "ANY-INTEGER.*Line 3"),
        (CLEAN.replace("2000", "9" * 20), "ANY-INTEGER.*Line 3"),
        (EUROPEAN.replace("0,5", "0.5"), "Line 2 has a decimal point.*line 3 a decimal comma"),
        ("id;source;target;cost\n1;2;3;4\n2;3;4;1.250\n", "Line 3: '1.250' may be.*--decimal"),
        ("PK\x03\x04", "spreadsheet"),
    ],
)
def test_what_cannot_be_read_is_named(content, cause):
    with pytest.raises(InputError) as caught:
        read(content.encode())
    error = caught.value
    error.args = (f"{error.message} {error.detail} {error.hint}",)
    caught.match(cause)


def test_options_settle_what_the_file_does_not():
    content = "id:source:target:cost\n1:2:3:1.250\n".encode("cp500")
    costs = [read(content, encoding="cp500", delimiter=":", decimal=mark)[3] for mark in ".,"]
    assert costs == [[1.25], [1250]]


def test_a_cut_gzip_file_is_named():
    with pytest.raises(InputError, match="gzip file is damaged"):
        read(gzip.compress(CLEAN.encode())[:-9])


def test_the_fast_reading_agrees_with_the_careful_one():
    rng, fast = random.Random(1), 0
    odd = [
        "",
        "+5",
        "-0",
        "007",
        "1.",
        ".5",
        "1.250",
        "1e3",
        "1E400",
        "inf",
        "-Infinity",
        "infinit",
        "1-",
        "e",
        "9" * 19,
        "1\r",
        "1,2",
    ]
    for _ in range(3000):
        delimiter, decimal = rng.choice(",,;\t"), rng.choice([None, None, ".", ","])
        rows = [["id", "source", "target", "cost", "reverse_cost", "x"][: rng.randint(4, 6)]]
        for _ in range(rng.randint(0, 3)):
            rows.append(
                [
                    rng.choice(odd) if rng.random() < 0.1 else "12"
                    for _ in rows[0]
                    if rng.random() < 0.99
                ]
            )
        content = rng.choice(["\n", "\r\n", "\n\n"]).join(map(delimiter.join, rows)).encode()
        if plain := read_plain(content, Request(EDGE_FIELDS), None, decimal):
            fast += 1
            assert [list(column) for column in plain.values()] == read(
                content, encoding="utf-8", decimal=decimal
            )
    assert fast > 500
