"""What is wrong with the following of a hierarchy. sql/following/problems.sql has the rules."""

from typing import NamedTuple

from pg_contraction.rows import Finding
from pg_contraction.shared.notices import Notice
from pg_contraction_server.following import followers
from pg_contraction_server.following.followers import Follower
from pg_contraction_server.postgres import spi
from pg_contraction_server.postgres.spi import EQUALS

COLUMNS = ", ".join(f"{spi.text(name)} AS {name}" for name in Finding._fields)


class Problem(NamedTuple):
    """A `Finding` with its `effect`, which is stops, misses, stale or risk."""

    problem: str
    detail: str
    hint: str
    effect: str = "risk"

    @property
    def loses_writes(self) -> bool:
        return self.effect in ("stops", "misses")

    def as_warning(self, message: str) -> Notice:
        return Notice(message, self.detail, self.hint)


def of_follower(schema: str, function_oid: int) -> list[Problem]:
    """Returns a follower's problems, the worst first."""
    rows = f"{schema}._pgc_follower_problems WHERE function {EQUALS} $1"
    return _read(f"SELECT {COLUMNS}, effect FROM {rows} ORDER BY rank", function_oid)


def of_definition(schema: str, hierarchy_oid: int) -> list[Problem]:
    """Returns the reasons why nobody can refresh a hierarchy."""
    rows = f"{schema}._pgc_definition_problems($1)"
    return _read(f"SELECT {COLUMNS}, effect FROM {rows} ORDER BY rank", hierarchy_oid)


def record(follower: Follower, problem: Problem | None) -> None:
    """Keeps what only the creator can find out, in the comment on the link, for the view."""
    lines = "\n".join(text.replace("\n", " ") for text in problem[:3]) if problem else ""
    link = f"{follower.name} ON {follower.queue_sql}"
    spi.execute(f"COMMENT ON TRIGGER {link} IS {spi.quote_text(lines)}")


def clear_stale_marks(schema: str, some: list[Follower]) -> None:
    """Takes the followers' marks away.

    Call this with the hierarchy's lock, before a refresh reads the edges.
    """
    if spi.is_read_committed():  # an older snapshot may lack what was missed
        for follower in some:
            if follower.is_stale and not any(
                problem.loses_writes for problem in of_follower(schema, follower.oid)
            ):
                followers.set_stale_mark(follower, None)


def _read(statement: str, oid: int) -> list[Problem]:
    return [Problem(**spi.decoded(row)) for row in spi.query(statement, ("oid",), oid)]
