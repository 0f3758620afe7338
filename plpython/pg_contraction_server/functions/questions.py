"""Reads the Combinations SQL that several questions take."""

from pg_contraction.shared.edge_columns import SOURCE, TARGET
from pg_contraction_server.postgres import planning
from pg_contraction_server.postgres.replies import Reply
from pg_contraction_server.postgres.settings import Settings
from pg_contraction_server.reading.reader import read_whole
from pg_contraction_server.reading.user_query import COMBINATIONS, resolve


@planning.one_reply
def combinations(sql: str) -> Reply:
    """Reads a Combinations SQL, and returns the starts and then the ends."""
    columns = read_whole(Settings(), resolve(sql), COMBINATIONS, (SOURCE, TARGET))
    return {"columns": columns[SOURCE] + columns[TARGET]}
