-- One route through several vertices.

CREATE FUNCTION _pgc_via_batches(
    engine text, name text, stops bytea, is_strict bool
) RETURNS TABLE (
    failure _pgc_failure, seq bytea, path_id bytea, path_seq bytea, start_vid bytea, end_vid bytea,
    node bytea, edge bytea, cost bytea, agg_cost bytea, route_agg_cost bytea
) LANGUAGE plpython3u STABLE STRICT ROWS 100 COST 10000
\ir ../postgres/own_plans.sql
AS $$
import sys
return sys.modules["pg_contraction " + engine].call(
    "functions.via", "via", name, stops, is_strict)
$$;
COMMENT ON FUNCTION _pgc_via_batches(text, text, bytea, bool) IS
'Internal: routes through several vertices.';

CREATE FUNCTION pgr_chDijkstraVia(
    name text, via_vids bigint[], strict bool = false,
    OUT seq int, OUT path_id int, OUT path_seq int, OUT start_vid bigint, OUT end_vid bigint,
    OUT node bigint, OUT edge bigint, OUT cost float8, OUT agg_cost float8, OUT route_agg_cost float8
) RETURNS SETOF record LANGUAGE sql STABLE ROWS 1000 COST 10000 BEGIN ATOMIC
    SELECT pg_catalog.unnest(_pgc_ints(seq))::int,
        pg_catalog.unnest(_pgc_ints(path_id))::int,
        pg_catalog.unnest(_pgc_ints(path_seq))::int,
        pg_catalog.unnest(_pgc_ints(start_vid)),
        pg_catalog.unnest(_pgc_ints(end_vid)),
        pg_catalog.unnest(_pgc_ints(node)),
        pg_catalog.unnest(_pgc_ints(edge)),
        pg_catalog.unnest(_pgc_floats(cost)),
        pg_catalog.unnest(_pgc_floats(agg_cost)),
        pg_catalog.unnest(_pgc_floats(route_agg_cost))
    FROM _pgc_via_batches((SELECT _pgc_engine()), name, _pgc_bytes(via_vids), $3);
END;
COMMENT ON FUNCTION pgr_chDijkstraVia(text, bigint[], bool) IS
'A route on a stored hierarchy through the given vertices, in their order.';
