-- Costs between all of some vertices, as rows and as one array.

CREATE FUNCTION pgr_chDijkstraCostMatrix(
    name text, vertices bigint[],
    OUT start_vid bigint, OUT end_vid bigint, OUT agg_cost float8
) RETURNS SETOF record LANGUAGE sql STABLE ROWS 1000 COST 10000 BEGIN ATOMIC
    SELECT * FROM pgr_chDijkstraCost(name, vertices, vertices);
END;
COMMENT ON FUNCTION pgr_chDijkstraCostMatrix(text, bigint[]) IS
'Shortest path costs on a stored hierarchy, between all the given vertices.';

CREATE FUNCTION pgr_chWithPointsCostMatrix(
    name text, points_sql text, vertices bigint[], driving_side text = 'b',
    OUT start_vid bigint, OUT end_vid bigint, OUT agg_cost float8
) RETURNS SETOF record LANGUAGE sql STABLE ROWS 1000 COST 10000 BEGIN ATOMIC
    SELECT * FROM pgr_chWithPointsCost(name, points_sql, vertices, vertices, driving_side);
END;
COMMENT ON FUNCTION pgr_chWithPointsCostMatrix(text, text, bigint[], text) IS
'Shortest path costs on a stored hierarchy, between all the given points and vertices.';

-- No `ends` means the starts.
CREATE FUNCTION _pgc_cost_array(engine text, name text, starts bytea, ends bytea)
RETURNS _pgc_bytes_or_failure LANGUAGE plpython3u STABLE STRICT COST 10000
\ir ../postgres/own_plans.sql
AS $$
import sys
return sys.modules["pg_contraction " + engine].call(
    "functions.matrices", "cost_array", name, starts, ends).bytes_or_failure("costs")
$$;
COMMENT ON FUNCTION _pgc_cost_array(text, text, bytea, bytea) IS
'Internal: a matrix of costs as bytes.';

-- The planner would call a STABLE function to estimate a condition on its result. These two are
-- inlined all the same, so the search sees the statement's snapshot.
CREATE FUNCTION pgr_chCostArray(name text, start_vids bigint[], end_vids bigint[]) RETURNS float8[][]
LANGUAGE sql VOLATILE COST 10000 BEGIN ATOMIC
    SELECT _pgc_matrix(
        _pgc_cost_array(_pgc_engine(), name, _pgc_bytes(start_vids), _pgc_bytes(end_vids))::bytea);
END;
COMMENT ON FUNCTION pgr_chCostArray(text, bigint[], bigint[]) IS
'The costs from each start to each end on a stored hierarchy, as an array in the order given.';

CREATE FUNCTION pgr_chCostArray(name text, start_vids bigint[]) RETURNS float8[][]
LANGUAGE sql VOLATILE COST 10000 BEGIN ATOMIC
    SELECT _pgc_matrix(_pgc_cost_array(_pgc_engine(), name, _pgc_bytes(start_vids), ''::bytea)::bytea);
END;
COMMENT ON FUNCTION pgr_chCostArray(text, bigint[]) IS
'The costs between all the given vertices on a stored hierarchy, as an array in the order given.';
