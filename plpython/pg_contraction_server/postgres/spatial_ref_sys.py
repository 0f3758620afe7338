"""Looks up an SRID in PostGIS's own table, and not in whichever the search_path offers."""

from pg_contraction.shared.reference_systems import WELL_KNOWN
from pg_contraction_server.postgres import spi


def definition_of(srid: int) -> str:
    """Returns an SRID's definition, as `reference_systems` takes it.

    It is empty if nothing says what the SRID is.
    """
    if srid == 0 or srid in WELL_KNOWN:
        return WELL_KNOWN.get(srid, "")
    schema = spi.extension_schema("postgis")
    if schema is None:
        return ""
    both = spi.text("pg_catalog.concat(srtext, ' ', proj4text)")
    rows = spi.query(
        f"SELECT {both} AS definition FROM {schema}.spatial_ref_sys WHERE srid {spi.EQUALS} $1",
        ("int4",),
        srid,
    )
    return "".join(spi.decoded(row)["definition"] for row in rows)
