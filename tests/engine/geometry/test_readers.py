"""WKB and WKT in all their forms, with Shapely as the oracle."""

import random
import re
import struct
from contextlib import suppress
from itertools import pairwise

import pytest
import shapely

from pg_contraction import InputError, contraction_hierarchy, link
from support.graphs import EFFORT

STREET = [(1, 1, 2, 10, 10)]


def stored(line, **options):
    hierarchy = contraction_hierarchy(STREET, geometry=[line], **options)
    return shapely.from_wkb(hierarchy.route(1, 2, frame=False)["line"][0])


def wkb(parts, rng, srid=0):
    """With PostGIS's flags or ISO's numbers, and a byte order of its own for each part."""
    has_z, has_m, is_iso = (rng.random() < 0.5 for _ in range(3))

    def head(kind, srid):
        order = rng.choice("<>")
        kind += 1000 * has_z + 2000 * has_m if is_iso else has_z << 31 | has_m << 30
        words = [kind | 1 << 29, srid] if srid else [kind]
        return order, struct.pack(f"{order}B{len(words)}I", order == "<", *words)

    def line(points, srid):
        order, start = head(2, srid)
        numbers = [value for point in points for value in (*point, *[7] * (has_z + has_m))]
        return start + struct.pack(f"{order}I{len(numbers)}d", len(points), *numbers)

    if len(parts) == 1 and rng.random() < 0.5:
        return line(parts[0], srid)
    order, start = head(5, srid)
    return start + struct.pack(f"{order}I", len(parts)) + b"".join(line(part, 0) for part in parts)


def wkt(parts, rng, srid=0):
    tag, extra = rng.choice([("", 0), ("", 1), (" Z ", 1), ("M", 1), (" zm", 2), ("", 2)])
    comma = rng.choice([",", ", ", " ,\n\t"])
    lists = [comma.join(f"{x!r} {y!r}" + " 7" * extra for x, y in part) for part in parts]
    lists = [f"({text})" if text else "EMPTY" for text in lists]
    text = f"MultiLineString{tag}({comma.join(lists)})"
    if len(parts) == 1 and rng.random() < 0.5:
        text = f"LINESTRING{tag} {lists[0]}"
    return f"SRID={srid};{text}" if srid else text


def spelled(parts, rng, srid=0):
    binary = wkb(parts, rng, srid)
    return rng.choice([binary, binary.hex(), "\\x" + binary.hex().upper(), wkt(parts, rng, srid)])


def random_points(rng):
    scale = 10.0 ** rng.randint(-8, 8)
    return [
        (rng.uniform(-1, 1) * scale, rng.uniform(-1, 1) * scale) for _ in range(rng.randint(2, 7))
    ]


def test_every_spelling_gives_the_same_line():
    rng = random.Random(1)
    for _ in range(300 * EFFORT):
        points, srid = random_points(rng), rng.choice([0, 3857])
        ends = sorted({0, len(points) - 1, *rng.choices(range(len(points)), k=rng.randint(0, 3))})
        first, *rest = [points[low : high + 1] for low, high in pairwise(ends)]
        rest = [part[:: rng.choice([1, -1])] for part in rest] + [[]] * rng.randint(0, 1)
        rng.shuffle(rest)
        found = stored(spelled([[first[0], *first], *rest], rng, srid))
        assert (list(found.coords), shapely.get_srid(found)) == (points, srid)


def test_parts_join_on_either_side_of_the_first_and_through_a_ring():
    middle, before, after = "(1 0, 2 0)", "(1 0, 0 0)", "(2 0, 3 0)"
    ring = "(2 0, 2 1, 3 1, 2 0)"
    assert (
        stored(f"MULTILINESTRING({middle}, {before}, {after})").wkt
        == "LINESTRING (0 0, 1 0, 2 0, 3 0)"
    )
    assert stored(f"MULTILINESTRING({middle}, {before}, {after}, {ring})").length == pytest.approx(
        5 + 2**0.5
    )


@pytest.mark.parametrize("count", [2, 5, 12, 40, 100_000])
def test_shuffled_parts_of_a_walk_that_meets_itself(count):
    rng = random.Random(count)
    for _ in range(1 + 600 // count):
        walk = [(rng.randrange(4 + count // 9), 1000) for _ in range(count + 1)]
        parts = [[a, (rng.random(), 0), b][:: rng.choice([1, -1])] for a, b in pairwise(walk)]
        rng.shuffle(parts)
        found = list(stored(shapely.MultiLineString(parts)).coords)
        pieces = [found[place : place + 3] for place in range(0, len(found) - 1, 2)]
        assert parts[0] in pieces
        assert sorted(map(sorted, pieces)) == sorted(map(sorted, parts))


def test_parts_join_at_the_date_line():
    line = stored("MULTILINESTRING((179 0, 180 0), (-179 0, -180 0))", crs=4326)
    assert line.wkt == "LINESTRING (179 0, 180 0, 181 0)"


def test_a_no_data_coordinate_is_named():
    with pytest.warns(UserWarning, match="beyond 1e15 .* in 1 line. The first is edge 1"):
        stored("LINESTRING(0 0, -3.4e38 5)")


@pytest.mark.parametrize("line", ["LINESTRING(3 4, 3 4, 3 4)", "LINESTRING(3 4)"])
def test_a_line_of_no_length(line):
    assert stored(line).wkt == "LINESTRING (3 4, 3 4)"
    hierarchy = contraction_hierarchy(STREET, geometry=[line])
    assert list(hierarchy.snap(0, 0, frame=False)) == [(1, 1, 0, "b", 5)]


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        (None, "is NULL"),
        ("LINESTRING EMPTY", "is empty"),
        (shapely.MultiLineString(), "is empty"),
        ("POINT(1 2)", "is a POINT, and not a line"),
        (shapely.box(0, 0, 1, 1), "is a POLYGON, and not a line"),
        ("CIRCULARSTRING(0 0, 1 1, 2 0)", "is a CIRCULARSTRING"),
        ("MULTILINESTRING((0 0, 1 1), (2 2, 3 3))", "has parts that do not join up"),
        ("LINESTRING(0 0, 1 NaN)", "has a coordinate that is not finite"),
        ("LINESTRING(0 0, 1e999 1)", "has a coordinate that is not finite"),
        ("LINESTRING(0 0, 1e200 1)", "has a coordinate that is too large"),
        ("SRID=3857;LINESTRING(0 0, 1 1)", "has SRID 3857, but that of edge 7 has SRID 0"),
        ("LINESTRING(0 0, 1,5 1)", "is not valid WKT: expected a number near character 17"),
        ("LINESTRING(0 0, 1 1) x", "is not valid WKT: expected its end"),
        ("LINESTRING(1000 0 1 1)", "is not valid WKT: expected a second coordinate"),
        ("MULTILINESTRING((0 0 1, 1 1 1), (1 1 2))", "is not valid WKT: expected a second"),
        ("LINESTRING(0 0,1 1 5 5,9 9)", "is not valid WKT: expected 2 numbers in each"),
        ("LINESTRING(0 0 5 5,9 9)", "is not valid WKT: expected 4 numbers in each"),
        ("LINESTRING Z(0 0,9 9)", "is not valid WKT: expected 3 numbers in each"),
        ("LINESTRINGM(0 0 1 1,9 9 1 1)", "is not valid WKT: expected 3 numbers in each"),
        ("MULTILINESTRING((0 0,1 1),(1 1 2 2,3 3 4 4))", "is not valid WKT: expected 2 numbers"),
        ("MULTILINESTRING((0 0, 1 1), (1 1, 2 2), (1 1, 0 2))", "has parts that do not join up"),
        ("MULTILINESTRING((179 0, 180 0), (-180 0, -179 0))", "has parts that do not join up"),
        ("Main Street", "is neither WKB nor WKT"),
        (b"\1\2\0\0\0\xff\xff\xff\xff", "is not valid WKB: it is cut short"),
        ("0102000", "is not valid WKB"),
        (3.5, "is 3.5"),
    ],
)
def test_a_bad_line_names_its_edge(line, cause):
    with pytest.raises(InputError, match=re.escape(f"The geometry of edge 9 {cause}")):
        contraction_hierarchy([(7, 1, 2, 1), (9, 2, 3, 1)], geometry=["LINESTRING(0 0, 1 1)", line])


def test_metres_under_a_geographic_srid_are_refused():
    with pytest.raises(
        InputError, match="edge 1 has a coordinate that is no longitude and latitude"
    ):
        stored("LINESTRING(49 100, 49 101)", crs=4326)


@pytest.mark.parametrize(
    "place",
    [
        "POINT(3 4)",
        "point z (3 4 9)",
        "MULTIPOINT(3 4)",
        "MULTIPOINT((3 4))",
        shapely.MultiPoint([(3, 4)]),
    ],
)
def test_every_spelling_of_a_place(place):
    hierarchy = contraction_hierarchy(STREET, geometry=["LINESTRING(0 0, 10 0)"])
    assert list(hierarchy.snap([place], frame=False)) == [(1, 1, 0.3, "l", 4)]


@pytest.mark.filterwarnings("ignore")
def test_damaged_values_are_refused_or_harmless():
    rng, causes = random.Random(1), set()
    hierarchy = contraction_hierarchy(STREET, geometry=["LINESTRING(0 0, 10 0)"])
    points = ["SRID=0;MULTIPOINT((1 2), EMPTY)", "POINT ZM(1 2 3 4)", shapely.Point(1, 2).wkb]
    for _ in range(6000 * EFFORT):
        good = spelled([random_points(rng) for _ in range(rng.randint(1, 3))], rng, 3857)
        good = good if rng.random() < 0.7 else rng.choice(points)
        damaged = bytearray(good.encode() if isinstance(good, str) else good)
        for _ in range(rng.choice([1, 1, 2, 6])):
            place = rng.randrange(min(len(damaged), rng.choice([20, 999])) + 1)
            new = rng.choice(
                [rng.randbytes(1), b"", b"(", b")", b",", b"\0", b"\xff" * 4, b"9" * 500]
            )
            damaged[place : place + rng.choice([0, 1, 1, 4, 999])] = new
        with suppress(InputError):
            hierarchy.snap([bytes(damaged)], frame=False)
        with suppress(InputError):
            link([bytes(damaged)], rng.choice([0, 1]), True, frame=False)
        try:
            stored(bytes(damaged))
        except InputError as error:
            causes.add(re.sub(r"[\d:].*", "", error.message.removeprefix("The geometry of edge 1")))
    assert len(causes) > 10
