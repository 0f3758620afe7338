"""Makes edges and vertices of raw lines."""

import math
from typing import NamedTuple

from pg_contraction.engine.geometry import Geometry
from pg_contraction.engine.linking.linker import LinkedRows
from pg_contraction.engine.runtime import Rows, Values
from pg_contraction.errors import InputError, require_not_negative
from pg_contraction.shared import notices, reference_systems
from pg_contraction.shared.notices import NoticeReceiver

__all__ = ["Rules", "link"]


class Rules(NamedTuple):
    """The options of `pgr_linkedEdges`, but for its levels."""

    tolerance: float = 0
    split: bool = False
    crossings: bool = False
    z_tolerance: float = math.inf

    @property
    def keeps_z(self) -> bool:
        return self.z_tolerance < math.inf

    def check(self) -> None:
        if not 0 <= self.tolerance < math.inf:
            raise InputError(f"tolerance must be finite and not negative, but is {self.tolerance}")
        require_not_negative(self.z_tolerance, "z_tolerance")


def link(
    geometry: Geometry, ids: Values, rules: Rules, levels: Values | None, receiver: NoticeReceiver
) -> Rows:
    """Links lines, and returns rows of `LinkedEdge`.

    `ids` and `levels` have an int64 for each row. The rules have been checked.
    """
    geometry.check(receiver)
    _mention_units(geometry, receiver)
    lines = geometry.lines
    if levels is not None and not (rules.split or rules.crossings):
        receiver.notify(notices.idle_argument("level", "split or crossings"))
    if lines.without_z.count and not lines.has_z:
        receiver.notify(notices.idle_argument("z_tolerance", "lines that have Z"))
    elif lines.without_z.count:
        receiver.notify(notices.lines_without_z(lines.without_z))
    rows = LinkedRows(geometry, ids, rules, levels)
    if fused := rows.fused_heights():
        receiver.notify(notices.fused_heights(*fused))
    if collapsed := rows.collapsed_lines():
        receiver.notify(notices.collapsed_lines(*collapsed))
    return rows


def _mention_units(geometry: Geometry, receiver: NoticeReceiver) -> None:
    if geometry.is_geographic:
        return
    if reference_systems.is_stretched(geometry.definition):
        receiver.notify(notices.stretched_lengths())
    elif unit := reference_systems.foreign_unit(geometry.definition):
        receiver.notify(notices.lengths_in_unit(unit))
