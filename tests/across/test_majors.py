"""This server beside one of another major version, which make test-postgres names."""

import os

import pytest

from support.calls import COST, EDGES
from support.databases import connect, install_sample, upgraded
from support.following import DEARER, FOLLOWING, SHORTCUT, assert_in_step
from support.skips import NO_OTHER_SERVER
from tools import throwaway


def test_an_upgrade_from_the_older_to_the_newer():
    other = os.environ.get("PG_CONTRACTION_OTHER_PG_CONFIG")
    if not other:
        pytest.skip(NO_OTHER_SERVER)
    older, newer = sorted([throwaway.PG_CONFIG, other], key=throwaway.major_version)
    assert throwaway.major_version(older) < throwaway.major_version(newer)
    with (
        throwaway.installation(program=older) as old_files,
        throwaway.installation(program=newer) as new_files,
        throwaway.Server(old_files) as old,
    ):
        with connect(old.conninfo) as db:
            install_sample(db).execute(f"""{FOLLOWING}; SELECT pgr_chCreate('plain', '{EDGES}');
                CREATE VIEW route AS SELECT * FROM pgr_chDijkstra('public.plain', 1, 17); {DEARER}""")
        with upgraded(old, new_files) as new, connect(new.conninfo) as db:
            assert db.info.server_version // 10_000 == throwaway.major_version(newer)
            assert (db.value("SELECT max(agg_cost) FROM route"), db.value(COST)) == (5, 7)
            db.execute(SHORTCUT)
            assert_in_step(db)
