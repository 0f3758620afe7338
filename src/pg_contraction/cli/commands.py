"""The commands that read edges: contract, merge and hierarchy."""

from argparse import Namespace

from pg_contraction import contraction, merging
from pg_contraction.cli.session import Session
from pg_contraction.edge_columns import EDGE_COLUMNS, EDGE_FIELDS, KIND, Field
from pg_contraction.hierarchy import contraction_hierarchy
from pg_contraction.inputs.tables import Values


def contract(arguments: Namespace, session: Session) -> None:
    result = run_contraction(arguments, session, session.read_edges(EDGE_FIELDS))
    session.write(result.edges() if arguments.whole_graph else result.changes())


def run_contraction(
    arguments: Namespace, session: Session, edges: dict[str, Values]
) -> contraction.Contraction:
    return contraction.contract(
        edges,
        not arguments.undirected,
        arguments.methods,
        arguments.cycles,
        arguments.forbidden,
        arguments.forbidden_edges,
        contract_sources=not arguments.keep_sources,
        progress=session.progress,
    )


def merge(arguments: Namespace, session: Session) -> None:
    names = [name for name in arguments.keep_apart if name not in EDGE_COLUMNS]
    edges = session.read_edges([*EDGE_FIELDS, KIND, *(Field(name, "text") for name in names)])
    apart = [*arguments.keep_apart, *({KIND.name} & set(edges))]
    directed = not arguments.undirected
    result = merging.merge(edges, directed, arguments.forbidden, apart, progress=session.progress)
    session.write(result.edges())


def hierarchy(arguments: Namespace, session: Session) -> None:
    built = contraction_hierarchy(
        session.read_edges(EDGE_FIELDS),
        not arguments.undirected,
        arguments.forbidden,
        threads=arguments.threads,
        progress=session.progress,
    )
    if arguments.save is not None:
        built.save(arguments.save)
    if arguments.save is None or arguments.into is not None:
        session.write(built.changes())
