"""What can be wrong with a geometry."""

from pg_contraction.errors import InputError

# By their numbers in WKB, from 1
TYPE_NAMES = (
    "POINT",
    "LINESTRING",
    "POLYGON",
    "MULTIPOINT",
    "MULTILINESTRING",
    "MULTIPOLYGON",
    "GEOMETRYCOLLECTION",
    "CIRCULARSTRING",
    "COMPOUNDCURVE",
    "CURVEPOLYGON",
    "MULTICURVE",
    "MULTISURFACE",
    "CURVE",
    "SURFACE",
    "POLYHEDRALSURFACE",
    "TIN",
    "TRIANGLE",
)


class Fault(Exception):
    """An error that holds the rest of a sentence, from a reader that does not know whose geometry
    it has.
    """

    def __init__(self, predicate: str, hint: str = "", sqlstate: str = "22023") -> None:
        super().__init__(predicate)
        self.hint = hint
        self.sqlstate = sqlstate

    def of(self, owner: str) -> InputError:
        return InputError(f"The geometry of {owner} {self}", self.sqlstate, hint=self.hint)


def wrong_type(kind: int, wants_a_point: bool) -> Fault:
    name = TYPE_NAMES[kind - 1]
    if wants_a_point:
        return Fault(f"is a {name}, and not one point", "ST_PointOnSurface picks one.")
    hint = "ST_CurveToLine converts it." if "CURVE" in name or "CIRC" in name else ""
    return Fault(f"is a {name}, and not a line", hint)


def parts_apart() -> Fault:
    return Fault("has parts that do not join up", "pgr_linkedEdges makes an edge of each part.")
