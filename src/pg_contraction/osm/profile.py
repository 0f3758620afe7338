"""Reads a profile: the TOML file that says where, and how fast, one kind of traveller may go."""

import math
import os
import sys
from pathlib import Path
from typing import Any, NamedTuple

from pg_contraction.errors import InputError

if sys.version_info >= (3, 11):
    import tomllib
else:
    import tomli as tomllib

BUILT_IN = ("car", "bike", "foot")
FOLDER = Path(__file__).with_name("profiles")
TagValues = dict[str, list[str]]

# The type of each key. A * stands for any key.
SCHEMA: dict[str, Any] = {
    "limit_share": float,
    "uses_areas": bool,
    "barriers_block": bool,
    "access": {
        **dict.fromkeys(("keys", "open", "local"), list),
        **dict.fromkeys(("local_factor", "local_seconds"), float),
        "needs_permission": {"*": list},
    },
    "oneway": {"keys": list, "implied": {"*": list}, "exceptions": {"*": list}},
    "turns": {"obeyed": bool, "u_turn_seconds": float, "dead_end_seconds": float},
    "speeds": {"*": float},
    "limits": {"*": float},
    "barriers": {"*": bool},
    "caps": {"*": {"*": float}},
}


class AccessRules(NamedTuple):
    keys: list[str]
    open: list[str]
    local: list[str]
    local_factor: float
    local_seconds: float
    needs_permission: TagValues


class OnewayRules(NamedTuple):
    keys: list[str]
    implied: TagValues
    exceptions: TagValues


class TurnRules(NamedTuple):
    obeyed: bool
    u_turn_seconds: float
    dead_end_seconds: float


class Profile(NamedTuple):
    """The keys of a profile's file, which `common.toml` and `car.toml` explain."""

    limit_share: float
    uses_areas: bool
    barriers_block: bool
    access: AccessRules
    oneway: OnewayRules
    turns: TurnRules
    speeds: dict[str, float]
    limits: dict[str, float]
    barriers: dict[str, bool]
    caps: dict[str, dict[str, float]]


def load_profile(name: str | os.PathLike[str]) -> Profile:
    """Returns a built-in profile, or a user's file on top of the one that its key `base` names."""
    own: dict[str, Any] = {}
    base = name
    if name not in BUILT_IN:
        if not os.path.exists(name):
            raise InputError(f'The profile "{name}" is not car, bike or foot, and not a file')
        own = _read(Path(name))
        base = own.pop("base", "car")
        if base not in BUILT_IN:
            raise InputError(f'The base of the profile "{name}" must be "car", "bike" or "foot"')
        _check(own, SCHEMA, "", name)
    keys = _merged(_merged(_read(FOLDER / "common.toml"), _read(FOLDER / f"{base}.toml")), own)
    keys["access"] = AccessRules(**keys["access"])
    keys["oneway"] = OnewayRules(**keys["oneway"])
    keys["turns"] = TurnRules(**keys["turns"])
    return Profile(**keys)


def _read(file: Path) -> dict[str, Any]:
    content = file.read_bytes()
    try:
        return dict(tomllib.loads(content.decode("utf-8-sig")))
    except (UnicodeDecodeError, tomllib.TOMLDecodeError) as error:
        raise InputError(f'The profile "{file}" is not TOML in UTF-8: {error}') from None


def _merged(base: dict[str, Any], own: dict[str, Any]) -> dict[str, Any]:
    """Returns `base` with the keys of `own`. Tables are merged, and other values replaced."""
    return base | {
        key: _merged(base.get(key, {}), value) if isinstance(value, dict) else value
        for key, value in own.items()
    }


def _check(value: Any, schema: Any, key: str, file: object) -> None:
    """Raises for an unknown key, and for a value of the wrong type."""
    if isinstance(schema, dict):
        fits, wanted = isinstance(value, dict), "a table"
        for name in value if fits else ():
            inner = f"{key}.{name}" if key else name
            if name not in schema and "*" not in schema:
                raise InputError(
                    f'The profile "{file}" has an unknown key {inner}',
                    hint=f"The keys there are {', '.join(schema)}.",
                )
            _check(value[name], schema.get(name) or schema["*"], inner, file)
    elif schema is list:
        fits = isinstance(value, list) and all(isinstance(word, str) for word in value)
        wanted = "a list of texts"
    elif schema is bool:
        fits, wanted = isinstance(value, bool), "true or false"
    else:
        may_be_infinite = key.startswith(("turns.", "caps."))
        fits = type(value) in (int, float) and value >= 0 and (value < math.inf or may_be_infinite)
        wanted = f"a {'' if may_be_infinite else 'finite '}number that is not negative"
    if not fits:
        raise InputError(f'In the profile "{file}", {key} must be {wanted}')
