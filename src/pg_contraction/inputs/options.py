"""The engine's options for a hierarchy, from the arguments of `contraction_hierarchy`."""

import numpy

from pg_contraction.engine.stored import Options
from pg_contraction.engine.turns import TurnCosts
from pg_contraction.errors import InputError
from pg_contraction.inputs.columns import as_numbers, is_null, with_default
from pg_contraction.inputs.edge_lines import EdgeLines
from pg_contraction.inputs.network import Network
from pg_contraction.inputs.notice_receiver import PythonReceiver
from pg_contraction.inputs.reading_options import ReadingOptions, looks_symmetric
from pg_contraction.inputs.side_tables import read_restrictions
from pg_contraction.shared.edge_columns import measure_fields


def options_for(
    network: Network,
    measure: str | None,
    restrictions: object,
    turn_costs: TurnCosts,
    opposites: bool | None,
    lines: EdgeLines | None,
) -> Options:
    if opposites is not None and not isinstance(opposites, bool | numpy.bool_):
        raise InputError(f"opposites must be True, False or None, not {opposites!r}", "42804")
    said = None if opposites is None else bool(opposites)
    streets = None if said is False else network.streets()
    reading_options = _options_to_store(network)._replace(crs=lines.space.wkt if lines else None)
    options = Options(
        PythonReceiver(network.nodes, network.edge_names),
        turn_costs=turn_costs,
        opposites=streets or said,
        reading_options=reading_options._replace(
            is_pairing_said=said is False or bool(streets)
        ).encode(),
        geometry=lines.read(network) if lines else None,
    )
    if measure:
        forward, backward = measure_fields(measure)
        there, back = network.extras.pop(forward.name), network.extras.pop(backward.name)
        options = options._replace(measures=as_numbers(forward, there, 0).data)
        if not all(map(is_null, back)):
            options = options._replace(reverse_measures=with_default(backward, back).data)
    if restrictions is not None:
        rules, path_names = read_restrictions(
            restrictions, network.nodes, network.edge_names, network.is_symmetric
        )
        receiver = PythonReceiver(network.nodes, network.edge_names, path_names)
        options = options._replace(restrictions=rules, receiver=receiver)
    return options


def _options_to_store(network: Network) -> ReadingOptions:
    """Returns the reading options to store: those that a later call needs, and could not tell from
    the hierarchy itself.
    """
    reading_options = network.reading_options if network.graph.is_customizable else ReadingOptions()
    is_plain = network.is_symmetric == looks_symmetric(network.graph.directed, network.edge_names)
    return reading_options._replace(is_symmetric=None if is_plain else network.is_symmetric)
