-- What lies within reach of a vertex.

CREATE FUNCTION _pgc_reach_batches(
    engine text, name text, roots bytea, distance float8, equicost bool, reverse bool
) RETURNS TABLE (
    failure _pgc_failure, seq bytea, depth bytea, start_vid bytea, pred bytea, node bytea, edge bytea,
    cost bytea, agg_cost bytea, only_start bigint
) LANGUAGE plpython3u STABLE STRICT ROWS 100 COST 50000
\ir ../postgres/own_plans.sql
AS $$
import sys
return sys.modules["pg_contraction " + engine].call(
    "functions.reach", "reach", name, roots, distance, equicost, reverse)
$$;
COMMENT ON FUNCTION _pgc_reach_batches(text, text, bytea, float8, bool, bool) IS
'Internal: searches around roots.';

CREATE FUNCTION _pgc_reach(
    name text, roots bytea, distance float8, equicost bool, reverse bool,
    OUT seq bigint, OUT depth bigint, OUT start_vid bigint, OUT pred bigint, OUT node bigint,
    OUT edge bigint, OUT cost float8, OUT agg_cost float8
) RETURNS SETOF record LANGUAGE sql STABLE ROWS 1000 COST 50000 BEGIN ATOMIC
    SELECT seq, depth, coalesce(start_vid, only_start), pred, node, edge, cost, agg_cost
    FROM (
        SELECT only_start,
            pg_catalog.unnest(_pgc_ints(seq)) AS seq,
            pg_catalog.unnest(_pgc_ints(depth)) AS depth,
            pg_catalog.unnest(_pgc_ints(start_vid)) AS start_vid,
            pg_catalog.unnest(_pgc_ints(pred)) AS pred,
            pg_catalog.unnest(_pgc_ints(node)) AS node,
            pg_catalog.unnest(_pgc_ints(edge)) AS edge,
            pg_catalog.unnest(_pgc_floats(cost)) AS cost,
            pg_catalog.unnest(_pgc_floats(agg_cost)) AS agg_cost
        FROM _pgc_reach_batches((SELECT _pgc_engine()), name, roots, distance, equicost, reverse)
    ) AS unpacked;
END;
COMMENT ON FUNCTION _pgc_reach(text, bytea, float8, bool, bool) IS 'Internal: the rows of a reach.';

CREATE FUNCTION pgr_chDrivingDistance(
    name text, root_vids bigint[], distance float8, equicost bool = false, reverse bool = false,
    OUT seq bigint, OUT depth bigint, OUT start_vid bigint, OUT pred bigint, OUT node bigint,
    OUT edge bigint, OUT cost float8, OUT agg_cost float8
) RETURNS SETOF record LANGUAGE sql STABLE ROWS 1000 COST 50000 BEGIN ATOMIC
    SELECT * FROM _pgc_reach(name, _pgc_bytes(root_vids), distance, equicost, reverse);
END;
COMMENT ON FUNCTION pgr_chDrivingDistance(text, bigint[], float8, bool, bool) IS
'The vertices within a distance of each root on a stored hierarchy, as trees of shortest paths.';

CREATE FUNCTION pgr_chDrivingDistance(
    name text, root_vid bigint, distance float8, equicost bool = false, reverse bool = false,
    OUT seq bigint, OUT depth bigint, OUT start_vid bigint, OUT pred bigint, OUT node bigint,
    OUT edge bigint, OUT cost float8, OUT agg_cost float8
) RETURNS SETOF record LANGUAGE sql STABLE ROWS 1000 COST 50000 BEGIN ATOMIC
    SELECT * FROM _pgc_reach(name, int8send(root_vid), distance, equicost, reverse);
END;
COMMENT ON FUNCTION pgr_chDrivingDistance(text, bigint, float8, bool, bool) IS
'The vertices within a distance of a root on a stored hierarchy, as a tree of shortest paths.';
