"""What the tags of one way or one barrier mean to each profile."""

import math
import random
from collections import Counter

import pytest

from pg_contraction import InputError, read_osm
from pg_contraction.osm import units
from pg_contraction.osm.profile import load_profile
from pg_contraction.osm.tags import CLOSED, TagReader
from support.osm_files import tags, write_osm

PROFILES = {name: load_profile(name) for name in ("car", "bike", "foot")}


def road(text, profile="car", left_out=None):
    reader = TagReader(PROFILES[profile], Counter() if left_out is None else left_out)
    return reader.road({"highway": "residential"} | tags(text))


def speeds(text, profile="car"):
    found = road(text, profile)
    return tuple(round(3.6 / way.seconds_per_metre, 1) for way in (found.forward, found.backward))


# For a car, a bike and a walker: = is open, > and < are one-way, x is closed and . is left out.
@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("", "==="),
        ("highway=motorway", ">.."),
        ("highway=motorway, oneway=no, bicycle=yes", "==."),
        ("highway=motorway_link", "=.."),
        ("highway=trunk, motorroad=yes", "=.."),
        ("highway=footway", "..="),
        ("highway=footway, access=yes", "..="),
        ("highway=footway, bicycle=designated", ".=="),
        ("highway=pedestrian, motor_vehicle=destination", "=.="),
        ("highway=pedestrian, area=yes, bicycle=yes", "..="),
        ("highway=cycleway", ".=."),
        ("highway=cycleway, foot=yes", ".=="),
        ("highway=steps, motor_vehicle=yes", "..="),
        ("highway=track", ".=="),
        ("highway=track, motor_vehicle=private", "x=="),
        ("highway=path, sac_scale=alpine_hiking", ".xx"),
        ("highway=construction", "..."),
        ("highway=proposed, access=yes", "..."),
        ("highway=service, service=emergency_access", "x=="),
        ("route=ferry", ".=="),
        ("route=ferry, motor_vehicle=yes, bicycle=no", "=x="),
        ("access=private", "xxx"),
        ("access=no, foot=yes", "xx="),
        ("access=no, vehicle=yes, motorcar=no", "x=x"),
        ("vehicle=no", "xx="),
        ("motor_vehicle=no", "x=="),
        ("motor_vehicle=no, motorcar=yes", "==="),
        ("motor_vehicle=agricultural;forestry", "x=="),
        ("access=private; destination", "==="),
        ("access=something new", "xxx"),
        ("bicycle=use_sidepath", "=x="),
        ("motor_vehicle:forward=no", "<=="),
        ("vehicle:backward=no, bicycle=yes", ">=="),
        ("smoothness=impassable", "xx="),
        ("oneway=yes", ">>="),
        ("oneway=true", ">>="),
        ("oneway=-1", "<<="),
        ("oneway=reversible", "xx="),
        ("oneway=alternating", "==="),
        ("junction=roundabout", ">>="),
        ("junction=circular, oneway=no", "==="),
        ("oneway=yes, oneway:bicycle=no", ">=="),
        ("oneway=yes, cycleway=opposite", ">=="),
        ("oneway=-1, cycleway:right=opposite_lane", "<=="),
        ("oneway=yes, cycleway:left:oneway=-1", ">=="),
        ("oneway=-1, cycleway:left:oneway=-1", "<<="),
        ("oneway=yes, bicycle:backward=yes", ">=="),
        ("oneway=yes, bicycle=yes, access:backward=yes", ">>="),
        ("oneway=yes, oneway:bicycle=yes, cycleway=opposite", ">>="),
        ("oneway:motor_vehicle=yes", ">=="),
        ("oneway:foot=yes", "==>"),
        ("motor_vehicle:conditional=no @ (Mo-Fr 7-9)", "==="),
    ],
)
def test_who_may_go_which_way(text, expected):
    roads = [road(text, profile) for profile in PROFILES]
    found = [
        "x<>="[2 * (one.forward != CLOSED) + (one.backward != CLOSED)] if one else "."
        for one in roads
    ]
    assert "".join(found) == expected


@pytest.mark.parametrize(
    ("text", "limit"),
    [
        ("50", 50),
        ("50;30", 30),
        ("80; 50", 50),
        ("30 mph", 48.28),
        ("30mph", 48.28),
        ("60 km/h", 60),
        ("10 knots", 18.52),
        ("none", 150),
        ("walk", 6),
        ("DE:urban", 50),
        ("DE:rural", 100),
        ("PT:rural", 90),
        ("DE:zone30", 30),
        ("DE:zone:20", 20),
        ("GB:zone20", 32.19),
        ("GB:nsl_single", 96),
    ],
)
def test_a_car_drives_at_a_share_of_the_limit(text, limit):
    expected = limit * PROFILES["car"].limit_share
    assert speeds(f"maxspeed={text}") == pytest.approx((expected, expected), abs=0.06)


@pytest.mark.parametrize(
    "text", ["0", "-5", "fast", "", "nan", "1e9", "50|30", "\u0665\u0660", "9" * 400]
)
def test_a_limit_that_cannot_be_read_is_counted(text):
    left_out = Counter()
    assert road(f"maxspeed={text}", left_out=left_out) == road("")
    assert left_out == {"values of maxspeed that cannot be read": 1}


def test_speeds_by_direction_surface_and_traveller():
    share = PROFILES["car"].limit_share
    assert speeds("maxspeed=80, maxspeed:backward=40") == (80 * share, 40 * share)
    assert speeds("highway=primary, maxspeed=90, surface=gravel") == (35, 35)
    assert speeds("maxspeed=100", "bike") == speeds("", "bike") == (16, 16)
    assert speeds("maxspeed=10", "bike") == (10, 10)
    assert speeds("bicycle=dismount", "bike") == (4.5, 4.5)
    assert speeds("maxspeed=100, surface=gravel", "foot") == (5, 5)


@pytest.mark.parametrize(
    ("read", "text", "expected"),
    [
        (units.height, "3.5", 3.5),
        (units.height, "3,5 m", 3.5),
        (units.height, "12'6\"", 3.81),
        (units.height, "10 ft", 3.048),
        (units.height, "tall", None),
        (units.weight, "7.5 t", 7.5),
        (units.weight, "3500 kg", 3.5),
        (units.weight, "10 st", 9.071847),
        (units.duration, "45", 2700),
        (units.duration, "01:30", 5400),
        (units.duration, "0:02:30", 150),
        (units.duration, "PT1H5M", 3900),
        (units.duration, "soon", None),
    ],
)
def test_units(read, text, expected):
    assert read(text) == expected


def test_tolls_and_limits():
    found = road("toll=yes, maxheight=4, maxheight:physical=3.8, maxweight=none")
    assert (found.toll, found.max_height, found.max_weight) == (True, 3.8, math.inf)
    assert not road("toll=yes, toll:bicycle=no", "bike").toll


# Whether a car, a bike and a walker get past
@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("barrier=gate", "==="),
        ("barrier=gate, access=private", "xxx"),
        ("barrier=gate, access=no, foot=yes", "xx="),
        ("barrier=gate, locked=yes", "xxx"),
        ("barrier=lift_gate, motor_vehicle=no", "x=="),
        ("barrier=bollard", "x=="),
        ("barrier=bollard, access=yes", "x=="),
        ("barrier=bollard, motorcar=yes", "==="),
        ("barrier=something new", "x=="),
        ("barrier=stile", "xx="),
        ("barrier=wall", "xxx"),
    ],
)
def test_barriers(text, expected):
    barriers = [TagReader(one, Counter()).barrier(tags(text)) for one in PROFILES.values()]
    assert "".join("x" if one.seconds == math.inf else "=" for one in barriers) == expected


def test_what_is_not_applied_is_counted():
    left_out = Counter()
    road("access:conditional=no @ (22-6), maxspeed:conditional=30 @ wet", left_out=left_out)
    road("hgv:conditional=no @ Su, access=odd, oneway=reversible", left_out=left_out)
    assert left_out == {
        "conditional tags, which are not applied": 2,
        "ways and barriers that are closed since their access is unknown": 1,
        "ways that are closed since their direction changes or is unknown": 1,
    }


def test_each_way_is_counted_though_its_tags_are_known(tmp_path):
    ways = {way: ([way, way + 1], f"highway=road, maxspeed=fast, name={way}") for way in (1, 2, 3)}
    roads = read_osm(write_osm(tmp_path / "a.osm", ways))
    assert roads.left_out == {"values of maxspeed that cannot be read": 3}
    assert list(roads.edges["name"]) == ["1", "2", "3"]


def test_no_mix_of_values_gives_a_bad_cost():
    rng = random.Random(1)
    keys = (
        "access bicycle oneway maxspeed maxspeed:forward maxheight maxweight duration route surface"
    )
    words = [
        "yes",
        "-1",
        "0",
        "0.0000001",
        "0 mph",
        "zone0",
        "ferry",
        "destination",
        ";",
        ":",
        "'",
        "5",
    ]
    for _ in range(3000):
        chosen = {key: "".join(rng.choices(words, k=rng.choice([1, 1, 2]))) for key in keys.split()}
        text = ", ".join(f"{key}={value}" for key, value in rng.sample(sorted(chosen.items()), 4))
        if found := road(text, rng.choice(list(PROFILES))):
            assert all(part >= 0 for part in (*found.forward, *found.backward)), text
            assert min(found.max_height, found.max_weight) > 0


def test_a_users_profile_overrides_any_part(tmp_path):
    ways = {
        1: [10, 11],
        2: ([11, 12], "highway=footway"),
        3: ([12, 13], "highway=service, surface=sand"),
    }
    own = tmp_path / "cargo.toml"
    own.write_text(
        'base = "bike"\nspeeds.residential = 9\naccess.needs_permission.highway = []\n'
        "[caps.surface]\nsand = 0\n[turns]\nu_turn_seconds = inf"
    )
    roads = read_osm(write_osm(tmp_path / "a.osm", ways), own)
    street, footway, sand = roads.edges
    assert [edge.length_m / edge.cost * 3.6 for edge in (street, footway)] == pytest.approx([9, 8])
    assert (sand.cost, sand.access) == (-1, "no")
    assert roads.turn_costs == {"u_turn_cost": math.inf, "dead_end_cost": 5}


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("speed.primary = 5", "unknown key speed"),
        ("access.locals = []", "unknown key access.locals"),
        ('speeds.primary = "fast"', "speeds.primary must be a finite number"),
        ("speeds.primary = -1", "speeds.primary must be"),
        ("speeds.primary = nan", "speeds.primary must be"),
        ("speeds = 3", "speeds must be a table"),
        ("access.keys = [1]", "list of texts"),
        ("barriers.gate = 1", "true or false"),
        ('base = "boat"', "base of the profile"),
        ("[speeds", "not TOML"),
    ],
)
def test_a_bad_profile_is_refused(tmp_path, text, cause):
    (tmp_path / "own.toml").write_text(text)
    with pytest.raises(InputError, match=cause):
        load_profile(tmp_path / "own.toml")
