"""Records the settings that a remembered SQL depends on, and puts them in force again."""

import json
from collections.abc import Iterator
from contextlib import contextmanager

import plpy

from pg_contraction.errors import Error
from pg_contraction.shared.notices import Notice
from pg_contraction_server.following.dependencies import Dependencies
from pg_contraction_server.postgres import spi
from pg_contraction_server.postgres.spi import EQUALS

# None is no value at all, which only a custom setting can have.
Values = dict[str, str | None]
IDENTITIES = ("session_authorization", "role", "is_superuser")
FOLLOW_AGAIN = "Its creator must call pgr_chFollow again, with the value that is meant."
DEFAULTS = f"""
    SELECT {spi.text("entry")} AS entry
    FROM pg_catalog.pg_db_role_setting, pg_catalog.unnest(setconfig) AS entry
    WHERE (setrole {EQUALS} 0 OR pg_catalog.pg_get_userbyid(setrole) {EQUALS} CURRENT_USER)
        AND (setdatabase {EQUALS} 0 OR setdatabase {EQUALS} (
            SELECT oid FROM pg_catalog.pg_database
            WHERE datname {EQUALS} pg_catalog.current_database()))
    ORDER BY setrole, setdatabase"""


def record(schema: str, dependencies: Dependencies) -> Values:
    """Returns today's values of the settings that the SQL reads by name or that can change a
    result.
    """
    read = _named_settings(dependencies)
    (row,) = spi.query(f"SELECT {spi.text(f'{schema}._pgc_result_settings()')} AS settings")
    settings: Values = json.loads(row["settings"]) | _current_values(list(read))
    for name in sorted(name for name in read if read[name] and settings[name] is None):
        spi.notify(
            Notice(
                f"The remembered SQL reads the setting {name}, which has no value here",
                "PostgreSQL cannot unset it, so no writer that has set it will be able to commit.",
                "Set it, if need be to '', and call pgr_chFollow again.",
            )
        )
    return settings


@contextmanager
def for_writer(dependencies: Dependencies, recorded: Values) -> Iterator[None]:
    """Puts the recorded values in force, or raises if one cannot be put back."""
    wanted = completed(dependencies, recorded)
    current = _current_values(list(wanted))
    for name in (name for name in wanted if wanted[name] != current[name]):
        if name in IDENTITIES:
            raise Error(
                f"The remembered SQL depends on the session's user, who was {wanted[name]}",
                "42501",
                hint="Use current_user, which is always the hierarchy's creator.",
            )
        if wanted[name] is None and dependencies.settings().get(name):
            raise Error(
                f"The remembered SQL reads the setting {name}, which had no value in pgr_chFollow",
                "55000",
                "This connection has set it, and PostgreSQL cannot unset it.",
                FOLLOW_AGAIN,
            )
    with _in_force(wanted, current):
        yield


@contextmanager
def for_creator(recorded: Values) -> Iterator[list[str]]:
    """Puts those in force that can be, and gives the names of those that it had to change."""
    wanted = {name: value for name, value in recorded.items() if name not in IDENTITIES}
    current = _current_values(list(wanted))
    with _in_force(wanted, current):
        yield [name for name in wanted if (wanted[name] or "") != (current[name] or "")]


def completed(dependencies: Dependencies, recorded: Values) -> Values:
    """Adds the creator's default for each setting that the SQL has begun to read since."""
    missing = _named_settings(dependencies).keys() - recorded.keys()
    if not missing:
        return recorded
    entries = (row["entry"].decode().partition("=") for row in spi.query(DEFAULTS))
    defaults: Values = {name.lower(): value for name, _, value in entries}
    for name in sorted(missing - defaults.keys()):
        raise Error(
            f"The remembered SQL reads the setting {name}, whose value has not been recorded",
            "55000",
            "A view, a policy or a function is new, or the following is older than version 0.4.",
            FOLLOW_AGAIN,
        )
    return recorded | {name: defaults[name] for name in missing}


def _named_settings(dependencies: Dependencies) -> dict[str, bool]:
    read = dependencies.settings()
    if None in read:
        raise Error(
            "The remembered SQL reads a setting whose name is computed, or reads pg_settings",
            "55000",
            "Its value would be that of whoever writes the table.",
            "Give current_setting a literal name, also in views, policies and functions.",
        )
    return {
        name: minds_empty for name, minds_empty in read.items() if name != "search_path" and name
    }


def _current_values(names: list[str]) -> Values:
    value = spi.text("pg_catalog.current_setting(pg_catalog.unnest($1), true)")
    (row,) = spi.query(f"SELECT ARRAY(SELECT {value}) AS values", ("text[]",), names)
    values = (None if value is None else value.decode() for value in row["values"])
    return dict(zip(names, values, strict=True))


@contextmanager
def _in_force(wanted: Values, current: Values) -> Iterator[None]:
    """Puts settings in force for a block. After a failure, the rollback restores them."""
    changed = [name for name in wanted if wanted[name] != current[name]]
    for name in changed:
        try:
            _set(name, wanted[name] or "")
        except plpy.SPIError:
            if not name.startswith("lc_"):
                raise
            _set(name, "C")  # the database was restored on a machine without that locale
    yield
    for name in changed:
        _set(name, current[name])


def _set(name: str, value: str | None) -> None:
    spi.query("SELECT pg_catalog.set_config($1, $2, true) IS NULL", ("text", "text"), name, value)
