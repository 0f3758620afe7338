"""pgr_chCheck: compares a hierarchy with its remembered SQL, and looks its following over."""

from contextlib import ExitStack, suppress

import plpy

from pg_contraction.engine import stored as stored_format
from pg_contraction.engine.graph import Graph
from pg_contraction.errors import DamagedError, Error
from pg_contraction.rows import Finding
from pg_contraction.shared.notices import SILENT, counted
from pg_contraction_server.following import followers, isolation, pinned_settings, plans, problems
from pg_contraction_server.following.dependencies import Dependencies
from pg_contraction_server.following.followers import Follower
from pg_contraction_server.following.problems import Problem
from pg_contraction_server.postgres import planning, spi
from pg_contraction_server.postgres.replies import Work
from pg_contraction_server.postgres.settings import Settings
from pg_contraction_server.session import registry
from pg_contraction_server.storage import building, locks, parts
from pg_contraction_server.storage.definition import Definition
from pg_contraction_server.storage.table import HierarchyTable

# By the engine's kinds of difference: what is counted, and what is wrong with it
DIFFERENCES = {
    "missing edges": ("edge", "The hierarchy lacks {} that the Edges SQL gives."),
    "extra edges": ("open edge", "The hierarchy has {} that the Edges SQL does not give."),
    "other ends": ("edge", "The Edges SQL gives another source or target for {}."),
    "other costs": ("edge", "The Edges SQL gives other costs for {}."),
    "other measures": ("edge", "The Edges SQL gives another measure for {}."),
    "other lines": ("edge", "The Edges SQL gives another line for {}."),
    "other restrictions": ("turn", "The remembered SQL gives another cost or rule for {}."),
}
# A lost connection, a conflict, a limit and a cancel say nothing about the hierarchy.
PASSING_FAILURES = ("08", "25", "40", "53", "54", "55P03", "57")


class _Rollback(Exception):
    """Ends a subtransaction without a trace."""


def check(name: str) -> Work:
    with planning.own_settings():
        found = _problems(Settings(), name)
    for problem in dict.fromkeys(found):
        yield Finding(*problem[:3])._asdict()


def _problems(settings: Settings, name: str) -> list[Problem]:
    table = HierarchyTable.require(settings.schema, name)
    own = followers.of_hierarchy(settings.schema, table)
    flaws = [one for follower in own for one in problems.of_follower(settings.schema, follower.oid)]
    found = problems.of_definition(settings.schema, table.oid)
    if found or (table.owner != spi.current_role() and _has_new_owner(flaws)):
        # Nobody may refresh it, so its SQL does not run.
        return found + [
            flaw for flaw in flaws if flaw.problem not in {one.problem for one in found}
        ]
    definition = building.definition_for_creator(table, spi.current_role())
    before = table.lookup.version()
    with suppress(DamagedError):  # which the comparison reports
        stored_format.require_all_edges(stored_format.Header(before.header).version > 1, "to check")
    found = _compare_and_roll_back(settings, table, definition, own, with_lock=False)
    if found and not table.lookup.version().has_rows_of(before):
        # A commit came between reading the hierarchy and reading its edges.
        found = _compare_and_roll_back(settings, table, definition, own, with_lock=True)
    return found + flaws


def _has_new_owner(flaws: list[Problem]) -> bool:
    return any(flaw.problem == "new owner" for flaw in flaws)


def _compare_and_roll_back(
    settings: Settings,
    table: HierarchyTable,
    definition: Definition,
    own: list[Follower],
    with_lock: bool,
) -> list[Problem]:
    """Compares the hierarchy with its SQL inside a subtransaction.

    The rollback undoes whatever the SQL does, and lets go of the locks.
    """
    found: list[Problem] = []
    try:
        with suppress(_Rollback), plpy.subtransaction(), ExitStack() as stack:
            if with_lock:
                _keep_writers_out(table)
            if own:
                recorded = isolation.recorded_for(table, own).settings
                found += _obstacles(table, definition, recorded)
                stack.enter_context(pinned_settings.for_creator(recorded))
            found += _compare(settings, table, definition, own)
            raise _Rollback
    except DamagedError as error:
        found.append(Problem("damaged", f"{error.message}.", _refresh(table)))
    except (Error, plpy.SPIError) as error:
        if spi.sqlstate(error).startswith(PASSING_FAILURES):
            raise
        cause = str(error).encode(errors="replace").decode()
        hint = "Mend what it reads, or give the hierarchy another SQL with pgr_chAdopt."
        found.append(Problem("SQL fails", f"The remembered SQL fails: {cause}", hint))
    return found


def _keep_writers_out(table: HierarchyTable) -> None:
    if spi.query("SELECT pg_catalog.pg_is_in_recovery() AS it_is")[0]["it_is"]:
        hint = "On a standby, call pgr_chCheck under REPEATABLE READ."
        raise Error(f'Hierarchy "{table.name}" changed while it was checked', "40001", hint=hint)
    followers.lock_followed_tables(table.oid)
    locks.lock_for_writing(table)


def _obstacles(
    table: HierarchyTable, definition: Definition, recorded: pinned_settings.Values
) -> list[Problem]:
    """Returns what would fail every writer's commit."""
    try:
        isolation.refuse_foreign_triggers(table)
        pinned_settings.completed(Dependencies.of(definition), recorded)
    except Error as error:
        return [Problem("writes fail", f"{error.message}.", error.hint)]
    return []


def _compare(
    settings: Settings, table: HierarchyTable, definition: Definition, own: list[Follower]
) -> list[Problem]:
    """Compares the stored hierarchy with what its SQL gives now.

    It reads the whole table anew, since the cache would hide damage to that.
    """
    job, version = settings.job(), registry.open_hierarchy(table.name).version
    stored = stored_format.checked(parts.read(table, version.header, job, version.open_block), job)
    own = [follower for follower in own if follower.followed is not None]
    scans = plans.count_scans(own)
    graph = Graph(job, definition.directed, definition.customizable)
    with spi.setting("search_path", definition.search_path):
        options = building.read_all(definition, graph, settings, SILENT)
    found = []
    for kind, count, first in stored_format.find_differences(stored, graph, options):
        thing, sentence = DIFFERENCES[kind]
        example = " to ".join(f"edge {edge}" for edge in first)
        detail = f"{sentence.format(counted(count, thing))} The first is {example}."
        found.append(Problem(kind, detail, _refresh(table)))
    if own:
        verdicts, _ = plans.judge_all(settings.schema, table, definition, own, scans)
        found += [verdict.problem for verdict in verdicts if verdict.problem]
    return found


def _refresh(table: HierarchyTable) -> str:
    name = table.name.replace("'", "''")
    return f"Call pgr_chRefresh('{name}'), which also undoes the changes of pgr_chUpdate."
