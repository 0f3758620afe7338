-- What is nearest to a vertex.

CREATE FUNCTION _pgc_nearest_batches(
    engine text, name text, starts bytea, ends bytea, k int, max_cost float8, reverse bool
) RETURNS TABLE (
    failure _pgc_failure, start_vid bytea, end_vid bytea, agg_cost bytea, rank bytea
) LANGUAGE plpython3u STABLE STRICT ROWS 100 COST 10000
\ir ../postgres/own_plans.sql
AS $$
import sys
return sys.modules["pg_contraction " + engine].call(
    "functions.nearest", "nearest", name, starts, ends, k, max_cost, reverse)
$$;
COMMENT ON FUNCTION _pgc_nearest_batches(text, text, bytea, bytea, int, float8, bool) IS
'Internal: finds the nearest ends.';

CREATE FUNCTION _pgc_nearest(
    name text, starts bytea, ends bytea, k int, max_cost float8, reverse bool,
    OUT start_vid bigint, OUT end_vid bigint, OUT agg_cost float8, OUT rank int
) RETURNS SETOF record LANGUAGE sql STABLE ROWS 1000 COST 10000 BEGIN ATOMIC
    SELECT start_vid, end_vid, agg_cost, coalesce(rank::int, 1)
    FROM (
        SELECT pg_catalog.unnest(_pgc_ints(start_vid)) AS start_vid,
            pg_catalog.unnest(_pgc_ints(end_vid)) AS end_vid,
            pg_catalog.unnest(_pgc_floats(agg_cost)) AS agg_cost,
            pg_catalog.unnest(_pgc_ints(rank)) AS rank
        FROM _pgc_nearest_batches((SELECT _pgc_engine()), name, starts, ends, k, max_cost, reverse)
    ) AS unpacked;
END;
COMMENT ON FUNCTION _pgc_nearest(text, bytea, bytea, int, float8, bool) IS
'Internal: the rows of the nearest ends.';

CREATE FUNCTION pgr_chNearest(
    name text, start_vids bigint[], end_vids bigint[], k int = 1,
    max_cost float8 = 'Infinity', reverse bool = false,
    OUT start_vid bigint, OUT end_vid bigint, OUT agg_cost float8, OUT rank int
) RETURNS SETOF record LANGUAGE sql STABLE ROWS 1000 COST 10000 BEGIN ATOMIC
    SELECT * FROM _pgc_nearest(name, _pgc_bytes(start_vids), _pgc_bytes(end_vids), k, max_cost, reverse);
END;
COMMENT ON FUNCTION pgr_chNearest(text, bigint[], bigint[], int, float8, bool) IS
'The k nearest ends for each start on a stored hierarchy.';

CREATE FUNCTION pgr_chNearest(
    name text, start_vid bigint, end_vids bigint[], k int = 1,
    max_cost float8 = 'Infinity', reverse bool = false,
    OUT start_vid bigint, OUT end_vid bigint, OUT agg_cost float8, OUT rank int
) RETURNS SETOF record LANGUAGE sql STABLE ROWS 5 COST 10000 BEGIN ATOMIC
    SELECT * FROM _pgc_nearest(name, int8send(start_vid), _pgc_bytes(end_vids), k, max_cost, reverse)
    LIMIT greatest(k, 1);  -- for the planner's estimate
END;
COMMENT ON FUNCTION pgr_chNearest(text, bigint, bigint[], int, float8, bool) IS
'The k nearest ends for one start on a stored hierarchy.';
