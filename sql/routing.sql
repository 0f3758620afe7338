-- Paths and costs on a stored hierarchy. The public functions are not STRICT, so that the planner
-- can inline them; NULL still gives no rows. As a subquery, _pgc_engine() runs once in a LATERAL
-- join and not for each row.

CREATE FUNCTION _pgc_route(
    engine text, name text, starts bytea, ends bytea, is_product bool, with_paths bool
) RETURNS TABLE (failure bytea[], columns bytea[]) LANGUAGE plpython3u STABLE STRICT ROWS 1 AS $$
import sys
return sys.modules["pg_contraction " + engine].call(
    "routing", "route", name, starts, ends, is_product, with_paths)
$$;
COMMENT ON FUNCTION _pgc_route IS 'Internal: routes on a hierarchy.';

CREATE FUNCTION _pgc_one_cost(
    engine text, name text, start_vid bigint, end_vid bigint, OUT failure bytea[], OUT total float8[]
) LANGUAGE plpython3u STABLE STRICT AS $$
import sys
return next(sys.modules["pg_contraction " + engine].call(
    "routing", "one_cost", name, start_vid, end_vid))
$$;
COMMENT ON FUNCTION _pgc_one_cost IS 'Internal: the cost for one pair.';

CREATE FUNCTION _pgc_pairs(
    engine text, combinations_sql text
) RETURNS TABLE (failure bytea[], columns bytea[]) LANGUAGE plpython3u VOLATILE STRICT ROWS 1 AS $$
import sys
return sys.modules["pg_contraction " + engine].call(
    "routing", "read_pairs", combinations_sql)
$$;
COMMENT ON FUNCTION _pgc_pairs IS 'Internal: reads a Combinations SQL.';

CREATE FUNCTION _pgc_path_rows(
    failure bytea[], columns bytea[],
    OUT seq int, OUT path_seq int, OUT start_vid bigint, OUT end_vid bigint,
    OUT node bigint, OUT edge bigint, OUT cost float8, OUT agg_cost float8
) RETURNS SETOF record LANGUAGE sql STABLE BEGIN ATOMIC
    SELECT pg_catalog.unnest(_pgc_ints(columns[1]))::int,
        pg_catalog.unnest(_pgc_ints(columns[2]))::int,
        pg_catalog.unnest(_pgc_ints(columns[3])),
        pg_catalog.unnest(_pgc_ints(columns[4])),
        pg_catalog.unnest(_pgc_ints(columns[5])),
        pg_catalog.unnest(_pgc_ints(columns[6])),
        pg_catalog.unnest(_pgc_floats(columns[7])),
        pg_catalog.unnest(_pgc_floats(columns[8]))
    WHERE failure IS NULL OR _pgc_raise(failure);
END;
COMMENT ON FUNCTION _pgc_path_rows IS 'Internal: unpacks a batch of steps.';

CREATE FUNCTION _pgc_cost_rows(
    failure bytea[], columns bytea[],
    OUT start_vid bigint, OUT end_vid bigint, OUT agg_cost float8
) RETURNS SETOF record LANGUAGE sql STABLE BEGIN ATOMIC
    SELECT pg_catalog.unnest(_pgc_ints(columns[1])),
        pg_catalog.unnest(_pgc_ints(columns[2])),
        pg_catalog.unnest(_pgc_floats(columns[3]))
    WHERE failure IS NULL OR _pgc_raise(failure);
END;
COMMENT ON FUNCTION _pgc_cost_rows IS 'Internal: unpacks a batch of costs.';

CREATE FUNCTION pgr_chDijkstra(
    name text, start_vid bigint, end_vid bigint,
    OUT seq int, OUT path_seq int, OUT start_vid bigint, OUT end_vid bigint,
    OUT node bigint, OUT edge bigint, OUT cost float8, OUT agg_cost float8
) RETURNS SETOF record LANGUAGE sql STABLE BEGIN ATOMIC
    SELECT r.*
    FROM _pgc_route((SELECT _pgc_engine()), name, pg_catalog.int8send($2), pg_catalog.int8send($3),
                    true, true) AS b,
         _pgc_path_rows(b.failure, b.columns) AS r;
END;
COMMENT ON FUNCTION pgr_chDijkstra(text, bigint, bigint) IS
'Shortest paths on a stored hierarchy, one to one.';

CREATE FUNCTION pgr_chDijkstra(
    name text, start_vid bigint, end_vids bigint[],
    OUT seq int, OUT path_seq int, OUT start_vid bigint, OUT end_vid bigint,
    OUT node bigint, OUT edge bigint, OUT cost float8, OUT agg_cost float8
) RETURNS SETOF record LANGUAGE sql STABLE BEGIN ATOMIC
    SELECT r.*
    FROM _pgc_route((SELECT _pgc_engine()), name, pg_catalog.int8send($2), _pgc_bytes($3),
                    true, true) AS b,
         _pgc_path_rows(b.failure, b.columns) AS r;
END;
COMMENT ON FUNCTION pgr_chDijkstra(text, bigint, bigint[]) IS
'Shortest paths on a stored hierarchy, one to many.';

CREATE FUNCTION pgr_chDijkstra(
    name text, start_vids bigint[], end_vid bigint,
    OUT seq int, OUT path_seq int, OUT start_vid bigint, OUT end_vid bigint,
    OUT node bigint, OUT edge bigint, OUT cost float8, OUT agg_cost float8
) RETURNS SETOF record LANGUAGE sql STABLE BEGIN ATOMIC
    SELECT r.*
    FROM _pgc_route((SELECT _pgc_engine()), name, _pgc_bytes($2), pg_catalog.int8send($3),
                    true, true) AS b,
         _pgc_path_rows(b.failure, b.columns) AS r;
END;
COMMENT ON FUNCTION pgr_chDijkstra(text, bigint[], bigint) IS
'Shortest paths on a stored hierarchy, many to one.';

CREATE FUNCTION pgr_chDijkstra(
    name text, start_vids bigint[], end_vids bigint[],
    OUT seq int, OUT path_seq int, OUT start_vid bigint, OUT end_vid bigint,
    OUT node bigint, OUT edge bigint, OUT cost float8, OUT agg_cost float8
) RETURNS SETOF record LANGUAGE sql STABLE BEGIN ATOMIC
    SELECT r.*
    FROM _pgc_route((SELECT _pgc_engine()), name, _pgc_bytes($2), _pgc_bytes($3),
                    true, true) AS b,
         _pgc_path_rows(b.failure, b.columns) AS r;
END;
COMMENT ON FUNCTION pgr_chDijkstra(text, bigint[], bigint[]) IS
'Shortest paths on a stored hierarchy, many to many.';

CREATE FUNCTION pgr_chDijkstra(
    name text, combinations_sql text,
    OUT seq int, OUT path_seq int, OUT start_vid bigint, OUT end_vid bigint,
    OUT node bigint, OUT edge bigint, OUT cost float8, OUT agg_cost float8
) RETURNS SETOF record LANGUAGE sql STABLE BEGIN ATOMIC
    SELECT r.*
    FROM _pgc_pairs(_pgc_engine(), combinations_sql) AS p,
         _pgc_route(_pgc_engine(), name, p.columns[1], p.columns[2], false, true) AS b,
         _pgc_path_rows(b.failure, b.columns) AS r
    WHERE p.failure IS NULL OR _pgc_raise(p.failure);
END;
COMMENT ON FUNCTION pgr_chDijkstra(text, text) IS
'Shortest paths on a stored hierarchy, for each source and target of a query.';

CREATE FUNCTION pgr_chDijkstraCost(
    name text, start_vid bigint, end_vid bigint,
    OUT start_vid bigint, OUT end_vid bigint, OUT agg_cost float8
) RETURNS SETOF record LANGUAGE sql STABLE BEGIN ATOMIC
    SELECT $2, $3, b.total[1] FROM _pgc_one_cost((SELECT _pgc_engine()), name, $2, $3) AS b
    WHERE CASE WHEN b.failure IS NULL THEN b.total[1] IS NOT NULL ELSE _pgc_raise(b.failure) END
    OFFSET 0;  -- or a caller's condition might filter a failure out
END;
COMMENT ON FUNCTION pgr_chDijkstraCost(text, bigint, bigint) IS
'Shortest path costs on a stored hierarchy, one to one.';

CREATE FUNCTION pgr_chDijkstraCost(
    name text, start_vid bigint, end_vids bigint[],
    OUT start_vid bigint, OUT end_vid bigint, OUT agg_cost float8
) RETURNS SETOF record LANGUAGE sql STABLE BEGIN ATOMIC
    SELECT r.*
    FROM _pgc_route((SELECT _pgc_engine()), name, pg_catalog.int8send($2), _pgc_bytes($3),
                    true, false) AS b,
         _pgc_cost_rows(b.failure, b.columns) AS r;
END;
COMMENT ON FUNCTION pgr_chDijkstraCost(text, bigint, bigint[]) IS
'Shortest path costs on a stored hierarchy, one to many.';

CREATE FUNCTION pgr_chDijkstraCost(
    name text, start_vids bigint[], end_vid bigint,
    OUT start_vid bigint, OUT end_vid bigint, OUT agg_cost float8
) RETURNS SETOF record LANGUAGE sql STABLE BEGIN ATOMIC
    SELECT r.*
    FROM _pgc_route((SELECT _pgc_engine()), name, _pgc_bytes($2), pg_catalog.int8send($3),
                    true, false) AS b,
         _pgc_cost_rows(b.failure, b.columns) AS r;
END;
COMMENT ON FUNCTION pgr_chDijkstraCost(text, bigint[], bigint) IS
'Shortest path costs on a stored hierarchy, many to one.';

CREATE FUNCTION pgr_chDijkstraCost(
    name text, start_vids bigint[], end_vids bigint[],
    OUT start_vid bigint, OUT end_vid bigint, OUT agg_cost float8
) RETURNS SETOF record LANGUAGE sql STABLE BEGIN ATOMIC
    SELECT r.*
    FROM _pgc_route((SELECT _pgc_engine()), name, _pgc_bytes($2), _pgc_bytes($3),
                    true, false) AS b,
         _pgc_cost_rows(b.failure, b.columns) AS r;
END;
COMMENT ON FUNCTION pgr_chDijkstraCost(text, bigint[], bigint[]) IS
'Shortest path costs on a stored hierarchy, many to many.';

CREATE FUNCTION pgr_chDijkstraCost(
    name text, combinations_sql text,
    OUT start_vid bigint, OUT end_vid bigint, OUT agg_cost float8
) RETURNS SETOF record LANGUAGE sql STABLE BEGIN ATOMIC
    SELECT r.*
    FROM _pgc_pairs(_pgc_engine(), combinations_sql) AS p,
         _pgc_route(_pgc_engine(), name, p.columns[1], p.columns[2], false, false) AS b,
         _pgc_cost_rows(b.failure, b.columns) AS r
    WHERE p.failure IS NULL OR _pgc_raise(p.failure);
END;
COMMENT ON FUNCTION pgr_chDijkstraCost(text, text) IS
'Shortest path costs on a stored hierarchy, for each source and target of a query.';

CREATE FUNCTION pgr_chDijkstraCostMatrix(
    name text, vertices bigint[],
    OUT start_vid bigint, OUT end_vid bigint, OUT agg_cost float8
) RETURNS SETOF record LANGUAGE sql STABLE BEGIN ATOMIC
    SELECT * FROM pgr_chDijkstraCost(name, vertices, vertices);
END;
COMMENT ON FUNCTION pgr_chDijkstraCostMatrix(text, bigint[]) IS
'Shortest path costs on a stored hierarchy, between all the given vertices.';
