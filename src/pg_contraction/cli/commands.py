"""The commands that read edges: contract, merge and hierarchy."""

from argparse import Namespace
from collections.abc import Hashable

from pg_contraction import contraction, merging
from pg_contraction.cli.edges import as_ids, read_edges
from pg_contraction.cli.formats.columns import Request
from pg_contraction.cli.lines import shape_fields, take_shapes
from pg_contraction.cli.session import Session
from pg_contraction.errors import InputError, warn
from pg_contraction.hierarchy import contraction_hierarchy
from pg_contraction.inputs.reading_options import DEFAULT_WEIGHT
from pg_contraction.inputs.tables import Values
from pg_contraction.shared.edge_columns import (
    COST,
    EDGE_COLUMNS,
    EDGE_FIELDS,
    ID,
    KIND,
    SOURCE,
    Field,
    measure_fields,
)
from pg_contraction.shared.side_columns import PATH, RESTRICTION_COST, VIA_VID

# It stands for an empty cell, so that via_vid is read as leniently as any other number.
NO_VIA = -(2**63)


def contract(arguments: Namespace, session: Session) -> None:
    result = run_contraction(arguments, session, read_edges(arguments, session, EDGE_FIELDS))
    session.write(result.edges() if arguments.whole_graph else result.changes())


def run_contraction(
    arguments: Namespace, session: Session, edges: dict[str, Values]
) -> contraction.Contraction:
    return contraction.contract(
        edges,
        not arguments.undirected,
        arguments.methods,
        arguments.cycles,
        _forbidden(arguments, edges),
        as_ids(arguments.forbidden_edges, edges[ID.name], "--forbidden-edges"),
        contract_sources=not arguments.keep_sources,
        progress=session.progress,
    )


def merge(arguments: Namespace, session: Session) -> None:
    names = [name for name in arguments.keep_apart if name not in EDGE_COLUMNS]
    edges = read_edges(
        arguments, session, [*EDGE_FIELDS, KIND, *(Field(name, "text") for name in names)]
    )
    apart = [*arguments.keep_apart, *({KIND.name} & set(edges))]
    directed = not arguments.undirected
    result = merging.merge(
        edges, directed, _forbidden(arguments, edges), apart, progress=session.progress
    )
    session.write(result.edges())


def hierarchy(arguments: Namespace, session: Session) -> None:
    has_rules = session.is_given("restrictions")
    if (has_rules or arguments.customizable) and (
        arguments.save is None or arguments.into is not None
    ):
        raise InputError("--restrictions and --customizable go with --save, and give no rows")
    has_options = arguments.measure or arguments.opposites is not None
    if has_options and arguments.save is None:
        warn("--measure and --opposites have no effect without --save.")
    if arguments.geometry and arguments.save is None:
        raise InputError("--geometry goes with --save")
    if arguments.srid is not None and not arguments.geometry:
        raise InputError("--srid goes with --geometry")
    edges = read_edges(arguments, session, _edge_fields(arguments))
    lines = take_shapes(edges, arguments.geometry) if arguments.geometry else None
    fields = RESTRICTION_COST, PATH, Field(VIA_VID.name, "int8", is_optional=True, default=NO_VIA)
    rules = session.read("restrictions", Request(fields))
    if VIA_VID.name in rules:
        rules[VIA_VID.name] = [None if via == NO_VIA else via for via in rules[VIA_VID.name]]
    built = contraction_hierarchy(
        edges,
        not arguments.undirected,
        _forbidden(arguments, edges),
        weight=arguments.weight if arguments.weight and not arguments.oneway else DEFAULT_WEIGHT,
        measure=arguments.measure,
        customizable=arguments.customizable,
        restrictions=rules or None,
        u_turn_cost=arguments.u_turn_cost,
        dead_end_cost=arguments.dead_end_cost,
        opposites=arguments.opposites,
        geometry=lines,
        crs=arguments.srid,
        threads=arguments.threads,
        progress=session.progress,
    )
    if arguments.save is not None:
        built.save(arguments.save)
    if arguments.save is None or arguments.into is not None:
        session.write(built.changes())


def _forbidden(arguments: Namespace, edges: dict[str, Values]) -> list[Hashable]:
    return as_ids(arguments.forbidden, edges[SOURCE.name], "--forbidden")


def _edge_fields(arguments: Namespace) -> list[Field]:
    fields = {field.name: field for field in EDGE_FIELDS}
    if arguments.weight and arguments.weight != COST.name:
        fields[COST.name] = COST._replace(is_optional=True)
        backward = Field(f"reverse_{arguments.weight}", "float8", is_optional=True)
        fields = {
            arguments.weight: Field(arguments.weight, "float8"),
            backward.name: backward,
        } | fields
    for field in measure_fields(arguments.measure) if arguments.measure else ():
        fields.setdefault(field.name, field)
    first = fields.pop(ID.name)
    return [
        first,
        *fields.values(),
        *(shape_fields(arguments.geometry) if arguments.geometry else ()),
    ]
