"""The pg_contraction.* settings, and the administrator's limits on them.

The server accepts any value for a setting that no C module declares, so they are checked here.
"""

import re
import time
from functools import lru_cache

from pg_contraction.engine.runtime import Job, usable_cpus, usable_memory
from pg_contraction.errors import InputError
from pg_contraction.shared.notices import Notice
from pg_contraction_server.postgres import spi

NAMES = ("contract_sources", "max_memory", "progress", "threads")
DEFAULT_MAX_MEMORY = 16 << 30
DEFAULT_CACHE_SIZE = 16 << 30
NOTICE_SECONDS = 3.0
UNITS = {"b": 1, "": 1 << 10, "kb": 1 << 10, "mb": 1 << 20, "gb": 1 << 30, "tb": 1 << 40}
TRUE = {"1", "on", "t", "tr", "tru", "true", "y", "ye", "yes"}
FALSE = {"0", "of", "off", "f", "fa", "fal", "fals", "false", "n", "no"}
LIMIT = "pgr_contraction_limits."
SETTING = "pg_contraction."
WORKERS = "max_parallel_maintenance_workers"


class Settings:
    def __init__(self) -> None:
        self.schema = spi.own_schema()
        rows = spi.query(
            f"SELECT name, {spi.text('pg_catalog.current_setting(name, true)')} AS value"
            " FROM pg_catalog.unnest($1) AS name UNION ALL"
            f" SELECT pg_catalog.concat('{LIMIT}', name), {spi.text('value')}"
            f" FROM {self.schema}.pgr_contraction_limits",
            ("text[]",),
            [WORKERS, *(SETTING + name for name in NAMES)],
        )
        # After RESET, such a setting is empty rather than unknown.
        self._values = {row["name"]: row["value"].decode() for row in rows if row["value"]}
        self.contract_sources = self._switch(SETTING + "contract_sources")
        self.progress = self._switch(SETTING + "progress")
        self.cache_size = self._size(LIMIT + "cache_size", DEFAULT_CACHE_SIZE, least=0)
        default_memory, cpus = _machine(int(time.monotonic()))
        self.max_memory = self._size(SETTING + "max_memory", default_memory)
        self.max_memory = min(self.max_memory, self._size(LIMIT + "max_memory", self.max_memory))
        wanted = self._count(SETTING + "threads") or self._count(WORKERS) + 1
        self.threads = min(wanted, cpus, self._count(LIMIT + "threads") or cpus)

    def job(self) -> Job:
        return Job(self.max_memory, self.threads, Reporter(self.progress))

    def _switch(self, name: str) -> bool:
        value = self._values.get(name, "on").strip().lower()
        if value not in TRUE | FALSE:
            raise self._invalid(name, "Use on or off.")
        return value in TRUE

    def _count(self, name: str) -> int:
        value = self._values.get(name, "0").strip().removeprefix("+")
        if not (value.isascii() and value.isdigit() and len(value) <= 18):
            raise self._invalid(name, "Use a whole number; 0 means the default.")
        return int(value)

    def _size(self, name: str, default: int, least: int = 1) -> int:
        if name not in self._values:
            return default
        match = re.fullmatch(r"\s*([0-9]{1,20}(?:\.[0-9]*)?)\s*([a-zA-Z]*)\s*", self._values[name])
        if match and match[2].lower() in UNITS:
            size = int(float(match[1]) * UNITS[match[2].lower()])
            if size >= least:
                return size
        raise self._invalid(name, "Use a size such as '512MB' or '4GB'.")

    def _invalid(self, name: str, hint: str) -> InputError:
        return InputError(f'Invalid value for {name}: "{self._values[name][:100]}"', hint=hint)


@lru_cache(maxsize=1)
def _machine(second: int) -> tuple[int, int]:
    """Returns the default max_memory, and the CPUs.

    Asking the system costs more than a route does.
    """
    return min(DEFAULT_MAX_MEMORY, usable_memory() // 2), usable_cpus()


class Reporter:
    """A job's progress callback: it lets the server cancel, and now and then tells the user."""

    def __init__(self, speaks: bool) -> None:
        self.speaks = speaks
        self.last_notice = time.monotonic()

    def __call__(self, phase: str, fraction: float | None) -> None:
        spi.check_for_cancel()
        if self.speaks and time.monotonic() - self.last_notice >= NOTICE_SECONDS:
            self.last_notice = time.monotonic()
            share = "" if fraction is None else f", {int(100 * fraction)}%"
            spi.notify(Notice(f"pg_contraction: {phase}{share}", is_warning=False))


# One pair needs less memory than the hierarchy, and less time than reading the settings.
SMALL_JOB = Job(progress=Reporter(speaks=False))
