-- GPS traces, matched to the roads.

-- VOLATILE, since it reads the user's SQL itself, a few traces at a time.
CREATE FUNCTION _pgc_match_batches(engine text, name text, fixes_sql text, accuracy float8)
RETURNS TABLE (
    failure _pgc_failure, trace_id bytea, seq bytea, piece bytea, edge_id bytea, fraction bytea,
    distance bytea, cost bytea, edges bytea, edges_bounds bytea, line bytea, line_starts bytea,
    line_sizes bytea
) LANGUAGE plpython3u VOLATILE STRICT ROWS 100 COST 100000 AS $$
import sys
return sys.modules["pg_contraction " + engine].call("functions.matching", "match", name, fixes_sql, accuracy)
$$;
COMMENT ON FUNCTION _pgc_match_batches(text, text, text, float8) IS 'Internal: matches traces.';

-- A fix that is not matched has the piece 0. OFFSET 0 is there for the reason that _pgc_changes has it.
CREATE FUNCTION pgr_chMatch(
    name text, fixes_sql text, accuracy float8 = 10,
    OUT trace_id bigint, OUT seq bigint, OUT piece int, OUT edge_id bigint, OUT fraction float8,
    OUT distance float8, OUT cost float8, OUT edges bigint[], OUT line bytea
) RETURNS SETOF record LANGUAGE sql STABLE ROWS 1000 COST 100000 BEGIN ATOMIC
    SELECT trace_id, seq, CASE WHEN piece > 0::bigint THEN piece::int END,
        CASE WHEN piece > 0::bigint THEN edge_id END, CASE WHEN piece > 0::bigint THEN fraction END,
        CASE WHEN piece > 0::bigint THEN distance END, CASE WHEN piece > 0::bigint THEN cost END,
        CASE WHEN piece > 0::bigint THEN edges END, CASE WHEN piece > 0::bigint THEN line END
    FROM (
        SELECT pg_catalog.unnest(_pgc_ints(trace_id)) AS trace_id,
            pg_catalog.unnest(_pgc_ints(seq)) AS seq,
            pg_catalog.unnest(_pgc_ints(piece)) AS piece,
            pg_catalog.unnest(_pgc_ints(edge_id)) AS edge_id,
            pg_catalog.unnest(_pgc_floats(fraction)) AS fraction,
            pg_catalog.unnest(_pgc_floats(distance)) AS distance,
            pg_catalog.unnest(_pgc_floats(cost)) AS cost,
            all_edges[pg_catalog.unnest(pg_catalog.trim_array(bounds, 1)) + 1
                : pg_catalog.unnest(bounds[2:])] AS edges,
            pg_catalog.substr(line, pg_catalog.unnest(_pgc_ints(line_starts))::int,
                              pg_catalog.unnest(_pgc_ints(line_sizes))::int) AS line
        FROM (
            SELECT *, _pgc_ints(edges) AS all_edges, _pgc_ints(edges_bounds) AS bounds
            FROM _pgc_match_batches((SELECT _pgc_engine()), name, fixes_sql, accuracy)
            OFFSET 0
        ) AS batch
    ) AS unpacked;
END;
COMMENT ON FUNCTION pgr_chMatch(text, text, float8) IS
'Puts each fix of some GPS traces on an edge, with the legal route to it from the last one.';
