"""What a hierarchy is made from, besides its graph."""

from typing import NamedTuple

from pg_contraction.engine.geometry import Geometry
from pg_contraction.engine.runtime import Values
from pg_contraction.engine.turns import Restrictions, TurnCosts
from pg_contraction.shared.notices import SILENT, NoticeReceiver


class Streets(NamedTuple):
    """By row, what two opposites must share: a group (int64, negative for none) and a length."""

    groups: Values
    lengths: Values


class Options(NamedTuple):
    """The options of a build.

    The measures and the geometry have a value for each row. `opposites` is None if unsaid.
    `reading_options` is kept for the Python API, and means nothing to the engine.
    """

    receiver: NoticeReceiver = SILENT
    measures: Values | None = None
    reverse_measures: Values | None = None
    restrictions: Restrictions | None = None
    turn_costs: TurnCosts = TurnCosts()
    opposites: bool | Streets | None = None
    reading_options: bytes = b""
    geometry: Geometry | None = None

    @property
    def pairs_edges(self) -> bool:
        return self.geometry is not None if self.opposites is None else bool(self.opposites)
