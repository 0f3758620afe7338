-- Shortest paths on a stored hierarchy.

-- The name comes late, so that an id which was taken for a Combinations SQL fails first, with its hint.
CREATE FUNCTION _pgc_path_batches(
    engine text, starts bytea, ends bytea, name text, details bool
) RETURNS TABLE (
    failure _pgc_failure, seq bytea, path_seq bytea, start_vid bytea, end_vid bytea, node bytea,
    edge bytea, cost bytea, agg_cost bytea, only_start bigint, only_end bigint
) LANGUAGE plpython3u STABLE STRICT ROWS 30 COST 10000
\ir ../postgres/own_plans.sql
AS $$
import sys
return sys.modules["pg_contraction " + engine].call(
    "functions.paths", "paths", name, starts, ends, details)
$$;
COMMENT ON FUNCTION _pgc_path_batches(text, bytea, bytea, text, bool) IS
'Internal: finds paths.';

-- `starts` and `ends` are each an array or one id. Without `ends`, `starts` has combinations.
-- A batch of the first path leaves out seq, which is path_seq there.
CREATE FUNCTION _pgc_paths(
    name text, starts bytea, ends bytea, details bool,
    OUT seq int, OUT path_seq int, OUT start_vid bigint, OUT end_vid bigint,
    OUT node bigint, OUT edge bigint, OUT cost float8, OUT agg_cost float8
) RETURNS SETOF record LANGUAGE sql STABLE ROWS 300 COST 10000 BEGIN ATOMIC
    SELECT coalesce(seq, path_seq)::int, path_seq::int, coalesce(start_vid, only_start),
        coalesce(end_vid, only_end), node, edge, cost, agg_cost
    FROM (
        SELECT only_start, only_end,
            pg_catalog.unnest(_pgc_ints(seq)) AS seq,
            pg_catalog.unnest(_pgc_ints(path_seq)) AS path_seq,
            pg_catalog.unnest(_pgc_ints(start_vid)) AS start_vid,
            pg_catalog.unnest(_pgc_ints(end_vid)) AS end_vid,
            pg_catalog.unnest(_pgc_ints(node)) AS node,
            pg_catalog.unnest(_pgc_ints(edge)) AS edge,
            pg_catalog.unnest(_pgc_floats(cost)) AS cost,
            pg_catalog.unnest(_pgc_floats(agg_cost)) AS agg_cost
        FROM _pgc_path_batches((SELECT _pgc_engine()), starts, ends, name, details)
    ) AS unpacked;
END;
COMMENT ON FUNCTION _pgc_paths(text, bytea, bytea, bool) IS 'Internal: the rows of paths.';

CREATE FUNCTION pgr_chDijkstra(
    name text, start_vid bigint, end_vid bigint,
    OUT seq int, OUT path_seq int, OUT start_vid bigint, OUT end_vid bigint,
    OUT node bigint, OUT edge bigint, OUT cost float8, OUT agg_cost float8
) RETURNS SETOF record LANGUAGE sql STABLE ROWS 300 COST 10000 BEGIN ATOMIC
    SELECT * FROM _pgc_paths(name, int8send(start_vid), int8send(end_vid), false);
END;
COMMENT ON FUNCTION pgr_chDijkstra(text, bigint, bigint) IS
'Shortest paths on a stored hierarchy, one to one.';

CREATE FUNCTION pgr_chDijkstra(
    name text, start_vid bigint, end_vids bigint[],
    OUT seq int, OUT path_seq int, OUT start_vid bigint, OUT end_vid bigint,
    OUT node bigint, OUT edge bigint, OUT cost float8, OUT agg_cost float8
) RETURNS SETOF record LANGUAGE sql STABLE ROWS 300 COST 10000 BEGIN ATOMIC
    SELECT * FROM _pgc_paths(name, int8send(start_vid), _pgc_bytes(end_vids), false);
END;
COMMENT ON FUNCTION pgr_chDijkstra(text, bigint, bigint[]) IS
'Shortest paths on a stored hierarchy, one to many.';

CREATE FUNCTION pgr_chDijkstra(
    name text, start_vids bigint[], end_vid bigint,
    OUT seq int, OUT path_seq int, OUT start_vid bigint, OUT end_vid bigint,
    OUT node bigint, OUT edge bigint, OUT cost float8, OUT agg_cost float8
) RETURNS SETOF record LANGUAGE sql STABLE ROWS 300 COST 10000 BEGIN ATOMIC
    SELECT * FROM _pgc_paths(name, _pgc_bytes(start_vids), int8send(end_vid), false);
END;
COMMENT ON FUNCTION pgr_chDijkstra(text, bigint[], bigint) IS
'Shortest paths on a stored hierarchy, many to one.';

CREATE FUNCTION pgr_chDijkstra(
    name text, start_vids bigint[], end_vids bigint[],
    OUT seq int, OUT path_seq int, OUT start_vid bigint, OUT end_vid bigint,
    OUT node bigint, OUT edge bigint, OUT cost float8, OUT agg_cost float8
) RETURNS SETOF record LANGUAGE sql STABLE ROWS 300 COST 10000 BEGIN ATOMIC
    SELECT * FROM _pgc_paths(name, _pgc_bytes(start_vids), _pgc_bytes(end_vids), false);
END;
COMMENT ON FUNCTION pgr_chDijkstra(text, bigint[], bigint[]) IS
'Shortest paths on a stored hierarchy, many to many.';

CREATE FUNCTION pgr_chDijkstra(
    name text, combinations_sql text,
    OUT seq int, OUT path_seq int, OUT start_vid bigint, OUT end_vid bigint,
    OUT node bigint, OUT edge bigint, OUT cost float8, OUT agg_cost float8
) RETURNS SETOF record LANGUAGE sql STABLE ROWS 300 COST 10000 BEGIN ATOMIC
    SELECT * FROM _pgc_paths(name, _pgc_combinations(combinations_sql), ''::bytea, false);
END;
COMMENT ON FUNCTION pgr_chDijkstra(text, text) IS
'Shortest paths on a stored hierarchy, for each source and target of a query.';
