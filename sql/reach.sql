-- What lies within reach of a vertex, and what is nearest to it.

CREATE FUNCTION _pgc_reach(
    engine text, name text, roots bytea, distance float8, equicost bool, reverse bool
) RETURNS TABLE (failure bytea[], columns bytea[]) LANGUAGE plpython3u STABLE STRICT ROWS 1 AS $$
import sys
return sys.modules["pg_contraction " + engine].call(
    "routing", "reach", name, roots, distance, equicost, reverse)
$$;
COMMENT ON FUNCTION _pgc_reach IS 'Internal: searches around roots.';

CREATE FUNCTION pgr_chDrivingDistance(
    name text, root_vids bigint[], distance float8, equicost bool = false, reverse bool = false,
    OUT seq bigint, OUT depth bigint, OUT start_vid bigint, OUT pred bigint, OUT node bigint,
    OUT edge bigint, OUT cost float8, OUT agg_cost float8
) RETURNS SETOF record LANGUAGE sql STABLE BEGIN ATOMIC
    SELECT pg_catalog.unnest(_pgc_ints((b).columns[1])),
        pg_catalog.unnest(_pgc_ints((b).columns[2])),
        pg_catalog.unnest(_pgc_ints((b).columns[3])),
        pg_catalog.unnest(_pgc_ints((b).columns[4])),
        pg_catalog.unnest(_pgc_ints((b).columns[5])),
        pg_catalog.unnest(_pgc_ints((b).columns[6])),
        pg_catalog.unnest(_pgc_floats((b).columns[7])),
        pg_catalog.unnest(_pgc_floats((b).columns[8]))
    FROM (SELECT _pgc_reach((SELECT _pgc_engine()), name,
        _pgc_bytes(root_vids), distance, equicost, reverse)) AS batches (b)
    WHERE (b).failure IS NULL OR _pgc_raise((b).failure);
END;
COMMENT ON FUNCTION pgr_chDrivingDistance(text, bigint[], float8, bool, bool) IS
'The vertices within a distance of each root on a stored hierarchy, as trees of shortest paths.';

CREATE FUNCTION pgr_chDrivingDistance(
    name text, root_vid bigint, distance float8, equicost bool = false, reverse bool = false,
    OUT seq bigint, OUT depth bigint, OUT start_vid bigint, OUT pred bigint, OUT node bigint,
    OUT edge bigint, OUT cost float8, OUT agg_cost float8
) RETURNS SETOF record LANGUAGE sql STABLE BEGIN ATOMIC
    SELECT * FROM pgr_chDrivingDistance(
        name, CASE WHEN root_vid IS NOT NULL THEN ARRAY[root_vid] END, distance, equicost, reverse);
END;
COMMENT ON FUNCTION pgr_chDrivingDistance(text, bigint, float8, bool, bool) IS
'The vertices within a distance of a root on a stored hierarchy, as a tree of shortest paths.';

CREATE FUNCTION _pgc_nearest(
    engine text, name text, starts bytea, ends bytea, k int, max_cost float8, reverse bool
) RETURNS TABLE (failure bytea[], columns bytea[]) LANGUAGE plpython3u STABLE STRICT ROWS 1 AS $$
import sys
return sys.modules["pg_contraction " + engine].call(
    "routing", "nearest", name, starts, ends, k, max_cost, reverse)
$$;
COMMENT ON FUNCTION _pgc_nearest IS 'Internal: finds the nearest ends.';

CREATE FUNCTION pgr_chNearest(
    name text, start_vids bigint[], end_vids bigint[], k int = 1,
    max_cost float8 = 'Infinity', reverse bool = false,
    OUT start_vid bigint, OUT end_vid bigint, OUT agg_cost float8, OUT rank int
) RETURNS SETOF record LANGUAGE sql STABLE BEGIN ATOMIC
    SELECT pg_catalog.unnest(_pgc_ints((b).columns[1])),
        pg_catalog.unnest(_pgc_ints((b).columns[2])),
        pg_catalog.unnest(_pgc_floats((b).columns[3])),
        pg_catalog.unnest(_pgc_ints((b).columns[4]))::int
    FROM (SELECT _pgc_nearest((SELECT _pgc_engine()), name,
        _pgc_bytes(start_vids), _pgc_bytes(end_vids), k, max_cost, reverse)) AS batches (b)
    WHERE (b).failure IS NULL OR _pgc_raise((b).failure);
END;
COMMENT ON FUNCTION pgr_chNearest(text, bigint[], bigint[], int, float8, bool) IS
'The k nearest ends for each start on a stored hierarchy.';

CREATE FUNCTION pgr_chNearest(
    name text, start_vid bigint, end_vids bigint[], k int = 1,
    max_cost float8 = 'Infinity', reverse bool = false,
    OUT start_vid bigint, OUT end_vid bigint, OUT agg_cost float8, OUT rank int
) RETURNS SETOF record LANGUAGE sql STABLE BEGIN ATOMIC
    SELECT * FROM pgr_chNearest(
        name, CASE WHEN $2 IS NOT NULL THEN ARRAY[$2] END, end_vids, k, max_cost, reverse);
END;
COMMENT ON FUNCTION pgr_chNearest(text, bigint, bigint[], int, float8, bool) IS
'The k nearest ends for one start on a stored hierarchy.';
