-- Paths and costs on a stored hierarchy. The public functions are not STRICT, so that the planner
-- can inline them; NULL still gives no rows. As a subquery, _pgc_engine() runs once in a LATERAL
-- join and not for each row.

CREATE FUNCTION _pgc_route(
    engine text, name text, starts bytea, ends bytea, points bytea, driving_side text, answer int
) RETURNS TABLE (failure bytea[], columns bytea[]) LANGUAGE plpython3u STABLE STRICT ROWS 1 AS $$
import sys
return sys.modules["pg_contraction " + engine].call(
    "routing", "route", name, starts, ends, points, driving_side, answer)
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

CREATE FUNCTION _pgc_side_query(
    engine text, role text, query text
) RETURNS TABLE (failure bytea[], columns bytea[]) LANGUAGE plpython3u VOLATILE STRICT ROWS 1 AS $$
import sys
return sys.modules["pg_contraction " + engine].call(
    "side_queries", "points" if role == "points" else "combinations", query)
$$;
COMMENT ON FUNCTION _pgc_side_query IS 'Internal: reads a Points SQL or a Combinations SQL.';

CREATE FUNCTION _pgc_columns_of(role text, query text) RETURNS bytea
LANGUAGE sql STABLE STRICT BEGIN ATOMIC
    SELECT b.columns[1] FROM _pgc_side_query(_pgc_engine(), role, query) AS b
    WHERE b.failure IS NULL OR _pgc_raise(b.failure);
END;
COMMENT ON FUNCTION _pgc_columns_of IS 'Internal: the columns of such a query, one after another.';

-- Six functions, each in five forms. An answer is 0 for costs, 1 with measures, 2 for paths and
-- 3 for paths with details. Unpacking is most of a call's time, so it has no function of its own,
-- which would be one more join, and a form leaves out the columns that its arguments already say.
DO $make$
DECLARE
    family record;
    form record;
    totals CONSTANT text := 'OUT start_vid bigint, OUT end_vid bigint, OUT agg_cost float8';
    steps CONSTANT text := 'OUT seq int, OUT path_seq int, OUT start_vid bigint, OUT end_vid bigint,
        OUT node bigint, OUT edge bigint, OUT cost float8, OUT agg_cost float8';
    ints CONSTANT text := 'pg_catalog.unnest(_pgc_ints((b).columns[%s]))';
    floats CONSTANT text := 'pg_catalog.unnest(_pgc_floats((b).columns[%s]))';
    unpacked text[];
BEGIN
    FOR family IN SELECT * FROM (VALUES
        ('pgr_chDijkstra', false, '', '2', 'path', steps, 'Shortest paths'),
        ('pgr_chDijkstraCost', false, '', '0', 'cost', totals, 'Shortest path costs'),
        ('pgr_chDijkstraMeasure', false, '', '1', 'measure', totals || ', OUT agg_measure float8',
            'Costs and measures of shortest paths'),
        ('pgr_chWithPoints', true, 'details bool = false,', '2 + details::int', 'path', steps,
            'Shortest paths between points and vertices'),
        ('pgr_chWithPointsCost', true, '', '0', 'cost', totals,
            'Shortest path costs between points and vertices'),
        ('pgr_chWithPointsMeasure', true, '', '1', 'measure', totals || ', OUT agg_measure float8',
            'Costs and measures of shortest paths between points and vertices')
    ) AS families (name, has_points, options, answer, rows, outputs, purpose) LOOP
        FOR form IN SELECT * FROM (VALUES
            ('start_vid bigint, end_vid bigint', 'bigint, bigint',
                'int8send(start_vid), int8send(end_vid)', 'start_vid', 'end_vid', 'one to one'),
            ('start_vid bigint, end_vids bigint[]', 'bigint, bigint[]',
                'int8send(start_vid), _pgc_bytes(end_vids)', 'start_vid', NULL, 'one to many'),
            ('start_vids bigint[], end_vid bigint', 'bigint[], bigint',
                '_pgc_bytes(start_vids), int8send(end_vid)', NULL, 'end_vid', 'many to one'),
            ('start_vids bigint[], end_vids bigint[]', 'bigint[], bigint[]',
                '_pgc_bytes(start_vids), _pgc_bytes(end_vids)', NULL, NULL, 'many to many'),
            ('combinations_sql text', 'text', $$_pgc_columns_of('combinations', combinations_sql), ''$$,
                NULL, NULL, 'for each source and target of a query')
        ) AS forms (parameters, types, ends, one_start, one_end, shape) LOOP
            unpacked := CASE family.rows
                WHEN 'path' THEN ARRAY[
                    format(ints, CASE form.shape WHEN 'one to one' THEN 2 ELSE 1 END) || '::int',
                    format(ints, 2) || '::int',
                    coalesce(form.one_start, format(ints, 3)), coalesce(form.one_end, format(ints, 4)),
                    format(ints, 5), format(ints, 6), format(floats, 7), format(floats, 8)]
                ELSE ARRAY[
                    coalesce(form.one_start, format(ints, 1)), coalesce(form.one_end, format(ints, 2)),
                    format(floats, 3), CASE family.rows WHEN 'measure' THEN format(floats, 4) END]
            END;
            EXECUTE format($$
                CREATE OR REPLACE FUNCTION %s(name text, %s %s, %s %s %s)
                RETURNS SETOF record LANGUAGE sql STABLE BEGIN ATOMIC
                    SELECT %s
                    FROM (SELECT _pgc_route((SELECT _pgc_engine()), name, %s, %s, %s)) AS batches (b)
                    WHERE (b).failure IS NULL OR _pgc_raise((b).failure)
                    OFFSET 0;  -- or a caller's condition might filter a failure out
                END$$,
                family.name, CASE WHEN family.has_points THEN 'points_sql text,' END, form.parameters,
                CASE WHEN family.has_points THEN $$driving_side text = 'b',$$ END, family.options,
                family.outputs, array_to_string(unpacked, ', '), form.ends,
                CASE WHEN family.has_points
                    THEN $$'p'::bytea || _pgc_columns_of('points', points_sql), driving_side$$
                    ELSE $$'', ''$$ END,
                family.answer);
            EXECUTE format('COMMENT ON FUNCTION %s(text, %s %s %s %s) IS %L', family.name,
                CASE WHEN family.has_points THEN 'text,' END, form.types,
                CASE WHEN family.has_points THEN ', text' END,
                CASE WHEN family.options <> '' THEN ', bool' END,
                format('%s on a stored hierarchy, %s.', family.purpose, form.shape));
        END LOOP;
    END LOOP;
END
$make$;

-- One cost takes less time than a batch of columns would, so it has a way of its own.
CREATE OR REPLACE FUNCTION pgr_chDijkstraCost(
    name text, start_vid bigint, end_vid bigint,
    OUT start_vid bigint, OUT end_vid bigint, OUT agg_cost float8
) RETURNS SETOF record LANGUAGE sql STABLE BEGIN ATOMIC
    SELECT $2, $3, b.total[1] FROM _pgc_one_cost((SELECT _pgc_engine()), name, $2, $3) AS b
    WHERE CASE WHEN b.failure IS NULL THEN b.total[1] IS NOT NULL ELSE _pgc_raise(b.failure) END
    OFFSET 0;
END;

CREATE FUNCTION _pgc_via(
    engine text, name text, stops bytea, is_strict bool
) RETURNS TABLE (failure bytea[], columns bytea[]) LANGUAGE plpython3u STABLE STRICT ROWS 1 AS $$
import sys
return sys.modules["pg_contraction " + engine].call(
    "routing", "via", name, stops, is_strict)
$$;
COMMENT ON FUNCTION _pgc_via IS 'Internal: routes through several vertices.';

CREATE FUNCTION pgr_chDijkstraVia(
    name text, via_vids bigint[], strict bool = false,
    OUT seq int, OUT path_id int, OUT path_seq int, OUT start_vid bigint, OUT end_vid bigint,
    OUT node bigint, OUT edge bigint, OUT cost float8, OUT agg_cost float8, OUT route_agg_cost float8
) RETURNS SETOF record LANGUAGE sql STABLE BEGIN ATOMIC
    SELECT pg_catalog.unnest(_pgc_ints((b).columns[1]))::int,
        pg_catalog.unnest(_pgc_ints((b).columns[2]))::int,
        pg_catalog.unnest(_pgc_ints((b).columns[3]))::int,
        pg_catalog.unnest(_pgc_ints((b).columns[4])),
        pg_catalog.unnest(_pgc_ints((b).columns[5])),
        pg_catalog.unnest(_pgc_ints((b).columns[6])),
        pg_catalog.unnest(_pgc_ints((b).columns[7])),
        pg_catalog.unnest(_pgc_floats((b).columns[8])),
        pg_catalog.unnest(_pgc_floats((b).columns[9])),
        pg_catalog.unnest(_pgc_floats((b).columns[10]))
    FROM (SELECT _pgc_via((SELECT _pgc_engine()), name,
        _pgc_bytes(via_vids), $3)) AS batches (b)
    WHERE (b).failure IS NULL OR _pgc_raise((b).failure);
END;
COMMENT ON FUNCTION pgr_chDijkstraVia IS
'A route on a stored hierarchy through the given vertices, in their order.';
