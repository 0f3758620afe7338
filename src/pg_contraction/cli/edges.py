"""Reads the edges of a command, as its options --id, --oneway and --forbidden mean them."""

from argparse import Namespace
from collections.abc import Hashable, Sequence

import numpy

from pg_contraction.cli.formats.columns import Columns, Request
from pg_contraction.cli.oneway import open_ways
from pg_contraction.cli.session import Session
from pg_contraction.errors import InputError
from pg_contraction.inputs.columns import has_names
from pg_contraction.inputs.reading_options import DEFAULT_WEIGHT, ReadingOptions
from pg_contraction.inputs.tables import InputTable, Values
from pg_contraction.shared.edge_columns import COST, ID, REVERSE_COST, Field


def read_edges(arguments: Namespace, session: Session, fields: Sequence[Field]) -> Columns:
    """Reads a command's edges.

    With --oneway, the columns cost and reverse_cost then hold the weight and its closures.
    """
    own_id = ID._replace(name=arguments.id or ID.name)
    wanted = {field.name: field for field in fields}
    if arguments.id:
        wanted = {own_id.name: own_id} | {name: wanted[name] for name in wanted if name != ID.name}
    if arguments.oneway:
        if arguments.undirected:
            raise InputError("--oneway has no effect with --undirected")
        wanted.setdefault(arguments.oneway, Field(arguments.oneway, "text"))
    edges = session.read_edges(Request(list(wanted.values())))
    if arguments.id:
        edges[ID.name] = edges[own_id.name]
    if arguments.oneway:
        forward, backward = open_ways(arguments.oneway, edges[arguments.oneway])
        reading_options = ReadingOptions(getattr(arguments, "weight", None) or DEFAULT_WEIGHT)
        if COST.name not in edges and reading_options.weight is DEFAULT_WEIGHT:
            reading_options = ReadingOptions(None)
        costs, reverse_costs = reading_options.costs(
            InputTable(list(edges), lambda name: edges[str(name)]), len(forward), 0
        )
        reverse_costs = costs if reverse_costs is None else reverse_costs
        edges[COST.name] = numpy.where(forward, costs, -1.0)
        edges[REVERSE_COST.name] = numpy.where(backward, reverse_costs, -1.0)
    return edges


def as_ids(words: list[str], column: Values, option: str) -> list[Hashable]:
    """Returns the words of an option, as text or as integers, whichever a column's ids are."""
    if words and has_names(column):
        return list(words)
    try:
        return list(map(int, words))
    except ValueError:
        raise InputError(f"{option} is not a list such as 1,2: {','.join(words)!r}") from None
