"""Tells the Python caller of what has no effect, under their own names for things."""

import logging
from collections.abc import Sequence

import numpy

from pg_contraction.errors import as_sentences, warn
from pg_contraction.inputs import crs
from pg_contraction.inputs.labels import Labels
from pg_contraction.shared.notices import Notice, NoticeReceiver


def notify(notice: Notice) -> None:
    """Gives a warning to `warnings`, and a notice to the log.

    A notice must not fail a program that forbids warnings.
    """
    text = as_sentences(notice.message, notice.detail, notice.hint)
    (warn if notice.is_warning else logging.getLogger("pg_contraction").warning)(text)


class PythonReceiver(NoticeReceiver):
    srid_hint = "crs=4326, or --srid 4326 on the command line, says that they are."
    transform_hint = "ogr2ogr -t_srs EPSG:{0} or to_crs({0}) converts it."
    snap_hint = "To snap it all the same, take the points from snap(), which has max_distance."
    flaws_hint = "flaws() or the command flaws lists the network's flaws, as pgr_chFlaws does."

    def __init__(self, nodes: Labels, edges: Labels, path_names: Sequence[object] = ()) -> None:
        """Takes the caller's names.

        `path_names` has the edges of all restrictions, as they were given.
        """
        super().__init__(notify)
        self._nodes, self._edges, self._path_names = nodes, edges, path_names
        if edges.names and isinstance(example := edges.names[0], tuple):
            form = "(u, v, key)" if len(example) == 3 else "(u, v)"
            self.unknown_edge_hint = (
                f"A path lists edges, not vertices, and an edge here is {form}, as in {example!r}. "
                + self.unknown_edge_hint
            )

    def definition_of(self, srid: int) -> str:
        return crs.definition_of(srid)

    def name_of(self, edge_id: int) -> str:
        return repr(self._edges.name(numpy.array([edge_id])).tolist()[0])

    def name_of_vertex(self, vertex_id: int) -> str:
        return repr(self._nodes.name(numpy.array([vertex_id])).tolist()[0])

    def name_in_path(self, index: int, edge_id: int) -> str:
        return repr(self._path_names[index])
