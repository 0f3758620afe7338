"""A skip fails the run, unless the way in which the run was started explains it.

PYTEST_DONT_REWRITE
"""

import os

import pytest

NO_ROADS = "PG_CONTRACTION_ROADS does not name a folder of road networks"
NO_OWN_SERVER = "this test starts a server of its own"
NOT_CHECKED = "needs make test-checked"
NO_OTHER_PYTHON = "needs make test-arm"
NO_OTHER_SERVER = "needs make test-postgres"
NO_PGROUTING = "this server has neither PostGIS nor pgRouting"
OTHER_SERVERS_PYTHON = "this release installs only under the Python that built it"
IS_EXPECTED = {
    OTHER_SERVERS_PYTHON: bool(os.environ.get("PG_CONTRACTION_OTHER_PG_CONFIG")),
    NO_OTHER_PYTHON: not os.environ.get("PG_CONTRACTION_OTHER_PYTHON"),
    NO_OTHER_SERVER: not os.environ.get("PG_CONTRACTION_OTHER_PG_CONFIG"),
    NO_PGROUTING: bool(os.environ.get("PG_CONTRACTION_OTHER_PG_CONFIG")),
    NO_ROADS: not os.environ.get("PG_CONTRACTION_ROADS"),
    NO_OWN_SERVER: bool(os.environ.get("PG_CONTRACTION_TEST_SERVER")),
    NOT_CHECKED: not os.environ.get("PG_CONTRACTION_CHECKED"),
}


def judged(report):
    if report.skipped:
        reason = str(report.longrepr[-1]).removeprefix("Skipped: ")
        if not IS_EXPECTED.get(reason):
            report.outcome, report.longrepr = "failed", f"Unexpected skip: {reason}"
    return report


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    return judged((yield))


@pytest.hookimpl(wrapper=True)
def pytest_make_collect_report():
    return judged((yield))
