-- Edges from raw lines. The layers are those of a question, so that the rows are not stored.

CREATE FUNCTION _pgc_link_batches(
    engine text, lines_sql text, tolerance float8, split bool, crossings bool, level text, z_tolerance float8
) RETURNS TABLE (
    failure _pgc_failure, id bytea, line_id bytea, source bytea, target bytea, from_fraction bytea,
    to_fraction bytea, length bytea, line bytea, line_starts bytea, line_sizes bytea
) LANGUAGE plpython3u VOLATILE STRICT ROWS 100 COST 100000 AS $$
import sys
return sys.modules["pg_contraction " + engine].call(
    "functions.linking", "linked", lines_sql, tolerance, split, crossings, level, z_tolerance)
$$;
COMMENT ON FUNCTION _pgc_link_batches(text, text, float8, bool, bool, text, float8) IS 'Internal: links lines.';

CREATE FUNCTION pgr_linkedEdges(
    lines_sql text, tolerance float8 = 0, split bool = false, crossings bool = false, level text = '',
    z_tolerance float8 = 'Infinity',
    OUT id bigint, OUT line_id bigint, OUT source bigint, OUT target bigint, OUT from_fraction float8,
    OUT to_fraction float8, OUT length float8, OUT line bytea
) RETURNS SETOF record LANGUAGE sql STABLE ROWS 1000 COST 100000 BEGIN ATOMIC
    SELECT pg_catalog.unnest(_pgc_ints(id)),
        pg_catalog.unnest(_pgc_ints(line_id)),
        pg_catalog.unnest(_pgc_ints(source)),
        pg_catalog.unnest(_pgc_ints(target)),
        pg_catalog.unnest(_pgc_floats(from_fraction)),
        pg_catalog.unnest(_pgc_floats(to_fraction)),
        pg_catalog.unnest(_pgc_floats(length)),
        pg_catalog.substr(line, pg_catalog.unnest(_pgc_ints(line_starts))::int,
                          pg_catalog.unnest(_pgc_ints(line_sizes))::int)
    FROM _pgc_link_batches((SELECT _pgc_engine()), lines_sql, tolerance, split, crossings, level, z_tolerance);
END;
COMMENT ON FUNCTION pgr_linkedEdges(text, float8, bool, bool, text, float8) IS
'Makes edges of raw lines, with a vertex wherever their ends meet.';

-- Users' views and functions from earlier versions call this one, and so do their dumps. It must stay.
CREATE FUNCTION _pgc_linked_edges_0_3_0(
    lines_sql text, tolerance float8 = 0, split bool = false,
    OUT id bigint, OUT line_id bigint, OUT source bigint, OUT target bigint, OUT from_fraction float8,
    OUT to_fraction float8, OUT length float8, OUT line bytea
) RETURNS SETOF record LANGUAGE sql STABLE ROWS 1000 COST 100000 BEGIN ATOMIC
    SELECT * FROM pgr_linkedEdges(lines_sql, tolerance, split, false, ''::text, 'Infinity'::float8);
END;
COMMENT ON FUNCTION _pgc_linked_edges_0_3_0(text, float8, bool) IS
'Internal: pgr_linkedEdges as version 0.3.0 declared it.';
