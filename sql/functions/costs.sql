-- The costs of shortest paths on a stored hierarchy, and their measures.

CREATE FUNCTION _pgc_total_batches(
    engine text, starts bytea, ends bytea, name text, has_measure bool
) RETURNS TABLE (
    failure _pgc_failure, start_vid bytea, end_vid bytea, agg_cost bytea, agg_measure bytea,
    only_start bigint, only_end bigint
) LANGUAGE plpython3u STABLE STRICT ROWS 100 COST 10000
\ir ../postgres/own_plans.sql
AS $$
import sys
return sys.modules["pg_contraction " + engine].call(
    "functions.costs", "totals", name, starts, ends, has_measure)
$$;
COMMENT ON FUNCTION _pgc_total_batches(text, bytea, bytea, text, bool) IS
'Internal: finds costs.';

-- The arguments are as for _pgc_paths.
CREATE FUNCTION _pgc_totals(
    name text, starts bytea, ends bytea, has_measure bool,
    OUT start_vid bigint, OUT end_vid bigint, OUT agg_cost float8, OUT agg_measure float8
) RETURNS SETOF record LANGUAGE sql STABLE ROWS 1000 COST 10000 BEGIN ATOMIC
    SELECT coalesce(start_vid, only_start), coalesce(end_vid, only_end), agg_cost, agg_measure
    FROM (
        SELECT only_start, only_end,
            pg_catalog.unnest(_pgc_ints(start_vid)) AS start_vid,
            pg_catalog.unnest(_pgc_ints(end_vid)) AS end_vid,
            pg_catalog.unnest(_pgc_floats(agg_cost)) AS agg_cost,
            pg_catalog.unnest(_pgc_floats(agg_measure)) AS agg_measure
        FROM _pgc_total_batches((SELECT _pgc_engine()), starts, ends, name, has_measure)
    ) AS unpacked;
END;
COMMENT ON FUNCTION _pgc_totals(text, bytea, bytea, bool) IS 'Internal: the rows of costs.';

-- One cost takes less time than a batch of columns would, so it has a way of its own.
CREATE FUNCTION _pgc_one_cost(
    engine text, name text, start_vid bigint, end_vid bigint,
    OUT failure _pgc_failure, OUT agg_cost float8
) LANGUAGE plpython3u STABLE STRICT COST 2000
\ir ../postgres/own_plans.sql
AS $$
import sys
return next(sys.modules["pg_contraction " + engine].call(
    "functions.costs", "one_cost", name, start_vid, end_vid))
$$;
COMMENT ON FUNCTION _pgc_one_cost(text, text, bigint, bigint) IS 'Internal: the cost for one pair.';

CREATE FUNCTION pgr_chDijkstraCost(
    name text, start_vid bigint, end_vid bigint,
    OUT start_vid bigint, OUT end_vid bigint, OUT agg_cost float8
) RETURNS SETOF record LANGUAGE sql STABLE ROWS 1 COST 2000 BEGIN ATOMIC
    SELECT start_vid, end_vid, agg_cost FROM _pgc_one_cost((SELECT _pgc_engine()), name, start_vid, end_vid)
    WHERE agg_cost IS NOT NULL
    OFFSET 0;  -- or a caller's condition on the ends might skip the call, and with it an error
END;
COMMENT ON FUNCTION pgr_chDijkstraCost(text, bigint, bigint) IS
'Shortest path costs on a stored hierarchy, one to one.';

CREATE FUNCTION pgr_chDijkstraCost(
    name text, start_vid bigint, end_vids bigint[],
    OUT start_vid bigint, OUT end_vid bigint, OUT agg_cost float8
) RETURNS SETOF record LANGUAGE sql STABLE ROWS 1000 COST 10000 BEGIN ATOMIC
    SELECT start_vid, end_vid, agg_cost FROM _pgc_totals(
        name, int8send(start_vid), _pgc_bytes(end_vids), false);
END;
COMMENT ON FUNCTION pgr_chDijkstraCost(text, bigint, bigint[]) IS
'Shortest path costs on a stored hierarchy, one to many.';

CREATE FUNCTION pgr_chDijkstraCost(
    name text, start_vids bigint[], end_vid bigint,
    OUT start_vid bigint, OUT end_vid bigint, OUT agg_cost float8
) RETURNS SETOF record LANGUAGE sql STABLE ROWS 1000 COST 10000 BEGIN ATOMIC
    SELECT start_vid, end_vid, agg_cost FROM _pgc_totals(
        name, _pgc_bytes(start_vids), int8send(end_vid), false);
END;
COMMENT ON FUNCTION pgr_chDijkstraCost(text, bigint[], bigint) IS
'Shortest path costs on a stored hierarchy, many to one.';

CREATE FUNCTION pgr_chDijkstraCost(
    name text, start_vids bigint[], end_vids bigint[],
    OUT start_vid bigint, OUT end_vid bigint, OUT agg_cost float8
) RETURNS SETOF record LANGUAGE sql STABLE ROWS 1000 COST 10000 BEGIN ATOMIC
    SELECT start_vid, end_vid, agg_cost FROM _pgc_totals(
        name, _pgc_bytes(start_vids), _pgc_bytes(end_vids), false);
END;
COMMENT ON FUNCTION pgr_chDijkstraCost(text, bigint[], bigint[]) IS
'Shortest path costs on a stored hierarchy, many to many.';

CREATE FUNCTION pgr_chDijkstraCost(
    name text, combinations_sql text,
    OUT start_vid bigint, OUT end_vid bigint, OUT agg_cost float8
) RETURNS SETOF record LANGUAGE sql STABLE ROWS 1000 COST 10000 BEGIN ATOMIC
    SELECT start_vid, end_vid, agg_cost FROM _pgc_totals(
        name, _pgc_combinations(combinations_sql), ''::bytea, false);
END;
COMMENT ON FUNCTION pgr_chDijkstraCost(text, text) IS
'Shortest path costs on a stored hierarchy, for each source and target of a query.';

CREATE FUNCTION pgr_chDijkstraMeasure(
    name text, start_vid bigint, end_vid bigint,
    OUT start_vid bigint, OUT end_vid bigint, OUT agg_cost float8, OUT agg_measure float8
) RETURNS SETOF record LANGUAGE sql STABLE ROWS 1 COST 10000 BEGIN ATOMIC
    SELECT * FROM _pgc_totals(name, int8send(start_vid), int8send(end_vid), true) LIMIT 1;
END;
COMMENT ON FUNCTION pgr_chDijkstraMeasure(text, bigint, bigint) IS
'Costs and measures of shortest paths on a stored hierarchy, one to one.';

CREATE FUNCTION pgr_chDijkstraMeasure(
    name text, start_vid bigint, end_vids bigint[],
    OUT start_vid bigint, OUT end_vid bigint, OUT agg_cost float8, OUT agg_measure float8
) RETURNS SETOF record LANGUAGE sql STABLE ROWS 1000 COST 10000 BEGIN ATOMIC
    SELECT * FROM _pgc_totals(name, int8send(start_vid), _pgc_bytes(end_vids), true);
END;
COMMENT ON FUNCTION pgr_chDijkstraMeasure(text, bigint, bigint[]) IS
'Costs and measures of shortest paths on a stored hierarchy, one to many.';

CREATE FUNCTION pgr_chDijkstraMeasure(
    name text, start_vids bigint[], end_vid bigint,
    OUT start_vid bigint, OUT end_vid bigint, OUT agg_cost float8, OUT agg_measure float8
) RETURNS SETOF record LANGUAGE sql STABLE ROWS 1000 COST 10000 BEGIN ATOMIC
    SELECT * FROM _pgc_totals(name, _pgc_bytes(start_vids), int8send(end_vid), true);
END;
COMMENT ON FUNCTION pgr_chDijkstraMeasure(text, bigint[], bigint) IS
'Costs and measures of shortest paths on a stored hierarchy, many to one.';

CREATE FUNCTION pgr_chDijkstraMeasure(
    name text, start_vids bigint[], end_vids bigint[],
    OUT start_vid bigint, OUT end_vid bigint, OUT agg_cost float8, OUT agg_measure float8
) RETURNS SETOF record LANGUAGE sql STABLE ROWS 1000 COST 10000 BEGIN ATOMIC
    SELECT * FROM _pgc_totals(name, _pgc_bytes(start_vids), _pgc_bytes(end_vids), true);
END;
COMMENT ON FUNCTION pgr_chDijkstraMeasure(text, bigint[], bigint[]) IS
'Costs and measures of shortest paths on a stored hierarchy, many to many.';

CREATE FUNCTION pgr_chDijkstraMeasure(
    name text, combinations_sql text,
    OUT start_vid bigint, OUT end_vid bigint, OUT agg_cost float8, OUT agg_measure float8
) RETURNS SETOF record LANGUAGE sql STABLE ROWS 1000 COST 10000 BEGIN ATOMIC
    SELECT * FROM _pgc_totals(name, _pgc_combinations(combinations_sql), ''::bytea, true);
END;
COMMENT ON FUNCTION pgr_chDijkstraMeasure(text, text) IS
'Costs and measures of shortest paths on a stored hierarchy, for each source and target of a query.';
