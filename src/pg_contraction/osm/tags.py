"""Says what the tags of a way, a barrier or a restriction mean to a profile's traveller."""

import math
from collections import Counter
from collections.abc import Callable, Iterable
from copy import copy
from enum import IntEnum
from functools import lru_cache
from typing import NamedTuple

from pg_contraction.osm import units
from pg_contraction.osm.profile import Profile, TagValues

Tags = dict[str, str]
DIRECTIONS = ("forward", "backward")
# Whether each value of a oneway tag lets one go forward, and backward. Any other closes the way.
ONEWAY = {
    **dict.fromkeys(("yes", "true", "1"), (True, False)),
    **dict.fromkeys(("-1", "reverse"), (False, True)),
    **dict.fromkeys(("no", "false", "0", "alternating"), (True, True)),
}
# The known values that close a way. An unknown one does too, but is reported.
CLOSING = {"no", "private", "permit", "delivery", "agricultural", "forestry", "military"}
CLOSING |= {"emergency", "restricted", "residents", "use_sidepath", "dismount"}
# The values of a limit that say that there is no fixed one
NO_LIMIT = {"none", "default", "below_default", "unsigned", "no_sign", "signals", "variable"}
HEIGHT_KEYS = ("maxheight", "maxheight:physical", "maxheight:forward", "maxheight:backward")
WEIGHT_KEYS = ("maxweight", "maxweightrating", "maxweight:forward", "maxweight:backward")
TURNS = ("left_turn", "right_turn", "straight_on", "u_turn")
RESTRICTIONS = {f"{kind}_{turn}" for kind in ("no", "only") for turn in TURNS}
RESTRICTIONS |= {"no_entry", "no_exit"}
TIME_KEYS = ("day_on", "hour_on", "date_on", "time")


class Level(IntEnum):
    OPEN = 0
    LOCAL = 1
    CLOSED = 2


class Access(NamedTuple):
    """How open something is, the value that says so, and that value's key, if a tag has it."""

    level: Level
    value: str
    key: str = ""


class Direction(NamedTuple):
    """The time for a way in one direction: so much a metre, and so much more for the whole way.

    `entry_seconds` are for entering a way for local traffic from a public one.
    """

    seconds_per_metre: float
    seconds: float
    entry_seconds: float = 0


CLOSED = Direction(math.inf, 0)


class Road(NamedTuple):
    """What a way's tags mean. A limit that it lacks is infinite."""

    highway: str
    access: str
    forward: Direction
    backward: Direction
    toll: bool
    max_height: float
    max_weight: float


class Barrier(NamedTuple):
    """What a barrier's tags mean. The seconds are infinite if it cannot be passed."""

    seconds: float
    toll: bool
    max_height: float
    max_weight: float


NO_BARRIER = Barrier(seconds=0, toll=False, max_height=math.inf, max_weight=math.inf)


class TagReader:
    """Applies a profile to tags, and counts in `left_out` what it cannot apply."""

    def __init__(self, profile: Profile, left_out: Counter[str]) -> None:
        self.profile = profile
        self.left_out = left_out
        self.modes = [key for key in profile.access.keys if key != "access"]
        applied = (*profile.access.keys, *profile.oneway.keys, *HEIGHT_KEYS, *WEIGHT_KEYS)
        self._conditional_keys = {
            f"{key}{direction}:conditional"
            for key in (*applied, "maxspeed")
            for direction in ("", ":forward", ":backward")
        }
        # Most ways differ from many others in nothing but their names.
        self._remembered = lru_cache(20_000)(self._road_and_counts)

    def road(self, tags: Tags) -> Road | None:
        """Returns what a way is to the traveller, or None if it is left out."""
        road, counts = self._remembered(tuple(tag for tag in tags.items() if tag[0] != "name"))
        self.left_out.update(counts)
        return road

    def _road_and_counts(
        self, tags: tuple[tuple[str, str], ...]
    ) -> tuple[Road | None, Counter[str]]:
        reader = copy(self)
        reader.left_out = Counter()
        return reader._road(dict(tags)), reader.left_out

    def _road(self, tags: Tags) -> Road | None:
        highway = "ferry" if tags.get("route") == "ferry" else tags.get("highway")
        if highway is None:
            return None
        accesses = [self._access(tags, direction) for direction in DIRECTIONS]
        if _has_any(tags, self.profile.access.needs_permission):
            refused = Access(Level.CLOSED, "no")
            accesses = [
                one if one.key.partition(":")[0] in self.modes else refused for one in accesses
            ]
            is_usable = any(one.level < Level.CLOSED or one.value == "private" for one in accesses)
        else:
            is_usable = True
        is_area = tags.get("area") == "yes" and not self.profile.uses_areas
        if not self.profile.speeds.get(highway) or not is_usable or is_area:
            self.left_out["ways that this profile does not use"] += 1
            return None
        self._count_unapplied(tags, accesses)
        cap = min(
            (caps[tags[key]] for key, caps in self.profile.caps.items() if tags.get(key) in caps),
            default=math.inf,
        )
        forward, backward = (
            self._direction(tags, highway, access, limit, cap) if is_allowed else CLOSED
            for access, limit, is_allowed in zip(
                accesses, self._speed_limits(tags), self._oneway(tags, accesses), strict=True
            )
        )
        access = min(accesses)
        is_closed_otherwise = forward == backward == CLOSED and access.level < Level.CLOSED
        tolls = (tags[key] for key in (*self._for_modes("toll"), "toll") if key in tags)
        return Road(
            highway,
            "no" if is_closed_otherwise else access.value,
            forward,
            backward,
            next(tolls, "no") == "yes",
            *self._size_limits(tags),
        )

    def barrier(self, tags: Tags) -> Barrier:
        """Returns what a node with a `barrier` tag does to the traveller."""
        kind, access = tags["barrier"], self._access(tags, None)
        self._count_unapplied(tags, [access])
        blocks = self.profile.barriers.get(kind, self.profile.barriers_block)
        # access=yes on a bollard does not make room for a car, but motorcar=yes says there is some.
        is_in_the_way = (blocks or tags.get("locked") == "yes") and access.key not in self.modes
        seconds = self.profile.access.local_seconds if access.level == Level.LOCAL else 0
        return Barrier(
            math.inf if is_in_the_way or access.level == Level.CLOSED else seconds,
            kind == "toll_booth" and "motor_vehicle" in self.modes,
            *self._size_limits(tags),
        )

    def restriction(self, tags: Tags) -> str | None:
        """Returns the kind of a relation's restriction, if that always binds the traveller."""
        keys = [*self._for_modes("restriction"), "restriction"]
        exempt = _values(tags.get("except", ""))
        if tags.get("type") not in keys or any(mode in exempt for mode in self.modes):
            return None
        kind = next((tags[key] for key in keys if key in tags), None)
        has_times = kind is not None and any(key in tags for key in TIME_KEYS)
        if has_times or any(f"{key}:conditional" in tags for key in keys):
            self.left_out["conditional turn restrictions, which are not applied"] += 1
        if kind is None or has_times:
            return None
        if kind not in RESTRICTIONS:
            self.left_out["turn restrictions of an unknown kind"] += 1
            return None
        return kind

    def _for_modes(self, key: str) -> list[str]:
        return [f"{key}:{mode}" for mode in self.modes]

    def _access(self, tags: Tags, direction: str | None) -> Access:
        """Returns what the most specific access tag says. Of several values, the best counts."""
        rules = self.profile.access
        for general in rules.keys:
            for key in (f"{general}:{direction}", general) if direction else (general,):
                if key in tags:
                    return min(
                        Access(self._level(value), value, key) for value in _values(tags[key])
                    )
        return Access(Level.OPEN, "yes")

    def _level(self, value: str) -> Level:
        if value in self.profile.access.local:
            return Level.LOCAL
        return Level.OPEN if value in self.profile.access.open else Level.CLOSED

    def _oneway(self, tags: Tags, accesses: list[Access]) -> tuple[bool, bool]:
        """Returns whether the one-way rules let the traveller go forward, and backward."""
        rules = self.profile.oneway
        key = next((key for key in rules.keys if key in tags), None)
        value = tags[key] if key else "yes" if _has_any(tags, rules.implied) else "no"
        if value not in ONEWAY:
            self.left_out["ways that are closed since their direction changes or is unknown"] += 1
            return False, False
        forward, backward = ONEWAY[value]
        if self.modes and key == f"oneway:{self.modes[0]}":
            return forward, backward
        # A lane with oneway=-1 beside a road with oneway=-1 runs with the traffic.
        if any(
            tags.get(name) in values and tags[name] != value
            for name, values in rules.exceptions.items()
        ):
            return True, True
        # A tag such as bicycle:backward=yes is an exception too, but a general one is not.
        own = [f"{mode}:{direction}" for mode in self.modes[:1] for direction in DIRECTIONS]
        return forward or accesses[0].key in own, backward or accesses[1].key in own

    def _direction(
        self, tags: Tags, highway: str, access: Access, limit: float, cap: float
    ) -> Direction:
        if access.level == Level.CLOSED or cap == 0:
            return CLOSED
        share, rules = self.profile.limit_share, self.profile.access
        speed = limit * share if share and limit < math.inf else self.profile.speeds[highway]
        pace, seconds = 3.6 / min(speed, limit, cap), 0.0
        if highway == "ferry":
            crossing = self._lowest(tags, ["duration"], units.duration)
            pace, seconds = (0, crossing) if crossing < math.inf else (pace, 0)
        if access.level == Level.LOCAL:
            factor = rules.local_factor
            return Direction(pace * factor, seconds * factor, rules.local_seconds)
        return Direction(pace, seconds)

    def _speed_limits(self, tags: Tags) -> list[float]:
        """Returns the limit forward, and the one backward."""
        keys = [f"maxspeed:{direction}" for direction in DIRECTIONS]
        keys = [key if key in tags else "maxspeed" for key in keys]
        limits = {
            key: self._lowest(tags, [key], lambda text: units.speed(text, self.profile.limits))
            for key in set(keys)
        }
        return [limits[key] for key in keys]

    def _size_limits(self, tags: Tags) -> tuple[float, float]:
        return (
            self._lowest(tags, HEIGHT_KEYS, units.height),
            self._lowest(tags, WEIGHT_KEYS, units.weight),
        )

    def _lowest(
        self, tags: Tags, keys: Iterable[str], read: Callable[[str], float | None]
    ) -> float:
        """Returns the lowest number in these tags, or infinity if they have none."""
        lowest = math.inf
        for key in keys:
            for text in _values(tags[key]) if key in tags else ():
                if (number := read(text)) is not None:
                    lowest = min(lowest, number)
                elif text not in NO_LIMIT:
                    self.left_out[f"values of {key} that cannot be read"] += 1
        return lowest

    def _count_unapplied(self, tags: Tags, accesses: list[Access]) -> None:
        if conditional := self._conditional_keys.intersection(tags):
            self.left_out["conditional tags, which are not applied"] += len(conditional)
        if any(one.level == Level.CLOSED and one.value not in CLOSING for one in accesses):
            self.left_out["ways and barriers that are closed since their access is unknown"] += 1


def _values(text: str) -> list[str]:
    return [value.strip() for value in text.split(";")]


def _has_any(tags: Tags, wanted: TagValues) -> bool:
    return any(tags.get(key) in values for key, values in wanted.items())
