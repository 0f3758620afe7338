\echo Use "ALTER EXTENSION pg_contraction UPDATE" to load this file. \quit

-- Functions are replaced in place, so their grants and the objects that call them stay.

-- Loading the engine, and raising its failures. Functions named _pgc_* are no interface.

-- The only function that knows the version, which it returns. Every other PL/Python function takes
-- that as `engine`, calls the loader of that name, and returns batches of columns or one failure.
-- SECURITY DEFINER, because only a superuser may ask where the server's libraries are.
CREATE OR REPLACE FUNCTION _pgc_engine() RETURNS text
LANGUAGE plpython3u STABLE SECURITY DEFINER AS $$
import sys
version = "0.2.1"
name = "pg_contraction " + version
if name not in sys.modules:
    from importlib.machinery import SourceFileLoader
    paths = plpy.execute("SELECT name, setting FROM pg_catalog.pg_config()")
    folder = {row["name"]: row["setting"] for row in paths}["PKGLIBDIR"] + "/pg_contraction/" + version
    loader = type(sys)(name)
    loader.__file__ = folder + "/pg_contraction_server/loader.py"
    try:
        SourceFileLoader(name, loader.__file__).exec_module(loader)
        found = loader.load("pg_contraction").__version__
    except (ImportError, OSError) as error:
        found = error
    if found != version:
        plpy.error(f"pg_contraction {version} needs its engine in {folder}", sqlstate="58P01",
                   detail=f"Found: {found}", hint="Install that version, or run ALTER EXTENSION UPDATE.")
    sys.modules[name] = loader
return version
$$;
COMMENT ON FUNCTION _pgc_engine() IS 'Internal: loads the engine of this version.';

-- Callers put those functions in a SELECT list, where each batch is unpacked before the next is made.
-- In FROM, all would be spooled first, and a failure such as a cancel would wait behind them.

-- A failure is its encoding, then the fields of the error.
CREATE OR REPLACE FUNCTION _pgc_raise(failure bytea[]) RETURNS bool
LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    field text[] := ARRAY(
        SELECT convert_from(coalesce(failure[place], ''), convert_from(failure[1], 'UTF8'))
        FROM generate_series(2, 10) AS place);
BEGIN
    -- RAISE takes no NULL, and clients would print an empty DETAIL or HINT.
    IF field[5] <> '' THEN
        RAISE USING ERRCODE = field[1], MESSAGE = field[2], DETAIL = field[3], SCHEMA = field[5],
            TABLE = field[6], COLUMN = field[7], DATATYPE = field[8], CONSTRAINT = field[9];
    ELSIF field[3] <> '' AND field[4] <> '' THEN
        RAISE USING ERRCODE = field[1], MESSAGE = field[2], DETAIL = field[3], HINT = field[4];
    ELSIF field[3] <> '' THEN
        RAISE USING ERRCODE = field[1], MESSAGE = field[2], DETAIL = field[3];
    ELSIF field[4] <> '' THEN
        RAISE USING ERRCODE = field[1], MESSAGE = field[2], HINT = field[4];
    END IF;
    RAISE USING ERRCODE = field[1], MESSAGE = field[2];
END
$$;
COMMENT ON FUNCTION _pgc_raise IS 'Internal: raises a failure of the engine.';

-- What the domains of arrays.sql take for a well-formed array.

-- A header is 12 bytes that all such arrays share, then the length and the lower bound. The model
-- has one element and its lower bound is the length wanted, so it has those two the other way round.
CREATE OR REPLACE FUNCTION _pgc_has_header(bytes bytea, model bytea) RETURNS bool
LANGUAGE sql IMMUTABLE BEGIN ATOMIC
    SELECT octet_length(bytes) > 20 AND octet_length(bytes) % 8 = 4
        AND substr(bytes, 1, 12) || substr(bytes, 17, 4) || substr(bytes, 13, 4) = substr(model, 1, 20);
END;
COMMENT ON FUNCTION _pgc_has_header IS 'Internal: whether bytes start as an array of their length.';

ALTER DOMAIN _pgc_int_bytes ADD CONSTRAINT is_an_array CHECK (
    VALUE = _pgc_bytes('{}'::bigint[]) OR _pgc_has_header(
        VALUE, _pgc_bytes(array_fill(0::bigint, '{1}', ARRAY[octet_length(VALUE) / 8 - 2]))));

ALTER DOMAIN _pgc_float_bytes ADD CONSTRAINT is_an_array CHECK (
    VALUE = _pgc_bytes('{}'::float8[]) OR _pgc_has_header(
        VALUE, _pgc_bytes(array_fill(0::float8, '{1}', ARRAY[octet_length(VALUE) / 8 - 2]))));

-- Dead end and linear contraction.

CREATE OR REPLACE FUNCTION _pgc_contract(
    engine text, edges_sql text, directed bool, methods bytea, cycles int, forbidden bytea,
    forbidden_edges bytea, whole_graph bool
) RETURNS TABLE (failure bytea[], columns bytea[]) LANGUAGE plpython3u VOLATILE STRICT ROWS 1 AS $$
import sys
return sys.modules["pg_contraction " + engine].call(
    "contraction", "contract",
    edges_sql, directed, methods, cycles, forbidden, forbidden_edges, whole_graph)
$$;
COMMENT ON FUNCTION _pgc_contract IS 'Internal: dead end and linear contraction.';

-- Not STRICT or VOLATILE, so that the planner inlines it and its callers store the rows only once.
-- A batch has rows of one type. OFFSET 0 keeps its flat array of lists from being copied again for
-- each row that takes a slice.
CREATE OR REPLACE FUNCTION _pgc_changes(
    edges_sql text, directed bool, methods bigint[], cycles int, forbidden bigint[],
    OUT type text, OUT id bigint, OUT contracted_vertices bigint[],
    OUT source bigint, OUT target bigint, OUT cost float8
) RETURNS SETOF record LANGUAGE sql STABLE BEGIN ATOMIC
    SELECT type, pg_catalog.unnest(_pgc_ints(columns[2])),
        held[pg_catalog.unnest(pg_catalog.trim_array(held_bounds, 1)) + 1
            : pg_catalog.unnest(held_bounds[2:])],
        pg_catalog.unnest(_pgc_ints(columns[5])),
        pg_catalog.unnest(_pgc_ints(columns[6])),
        pg_catalog.unnest(_pgc_floats(columns[7]))
    FROM (
        SELECT CASE (_pgc_ints((b).columns[1]))[1] WHEN 1 THEN 'e' ELSE 'v' END AS type, (b).columns,
            _pgc_ints((b).columns[3]) AS held, _pgc_ints((b).columns[4]) AS held_bounds
        FROM (SELECT _pgc_contract(_pgc_engine(), edges_sql, directed, _pgc_bytes(methods), cycles,
                                   _pgc_bytes(forbidden), _pgc_bytes('{}'::bigint[]), false)) AS batches (b)
        WHERE (b).failure IS NULL OR _pgc_raise((b).failure) OFFSET 0
    ) AS batch;
END;
COMMENT ON FUNCTION _pgc_changes IS 'Internal: the rows of pgr_contraction.';

CREATE OR REPLACE FUNCTION _pgc_edge_rows(
    failure bytea[], columns bytea[],
    OUT id bigint, OUT source bigint, OUT target bigint, OUT cost float8, OUT reverse_cost float8,
    OUT is_new bool, OUT contracted_vertices bigint[], OUT path_edges bigint[]
) RETURNS SETOF record LANGUAGE sql STABLE BEGIN ATOMIC
    SELECT pg_catalog.unnest(_pgc_ints(columns[1])),
        pg_catalog.unnest(_pgc_ints(columns[2])),
        pg_catalog.unnest(_pgc_ints(columns[3])),
        pg_catalog.unnest(_pgc_floats(columns[4])),
        pg_catalog.unnest(_pgc_floats(columns[5])),
        pg_catalog.unnest(_pgc_ints(columns[6])) <> 0,
        held[pg_catalog.unnest(pg_catalog.trim_array(held_bounds, 1)) + 1
            : pg_catalog.unnest(held_bounds[2:])],
        path[pg_catalog.unnest(pg_catalog.trim_array(path_bounds, 1)) + 1
            : pg_catalog.unnest(path_bounds[2:])]
    FROM (
        SELECT _pgc_ints(columns[7]) AS held, _pgc_ints(columns[8]) AS held_bounds,
            _pgc_ints(columns[9]) AS path, _pgc_ints(columns[10]) AS path_bounds
        WHERE failure IS NULL OR _pgc_raise(failure) OFFSET 0
    ) AS lists;
END;
COMMENT ON FUNCTION _pgc_edge_rows IS 'Internal: unpacks a batch of edges.';

CREATE OR REPLACE FUNCTION pgr_contraction(
    edges_sql text, directed bool = true, methods int[] = '{1,2}', cycles int = 1,
    forbidden bigint[] = '{}',
    OUT type text, OUT id bigint, OUT contracted_vertices bigint[],
    OUT source bigint, OUT target bigint, OUT cost float8
) RETURNS SETOF record LANGUAGE sql VOLATILE STRICT BEGIN ATOMIC
    SELECT * FROM _pgc_changes(edges_sql, directed, methods::bigint[], cycles, forbidden);
END;
COMMENT ON FUNCTION pgr_contraction(text, bool, int[], int, bigint[]) IS
'Contracts dead ends (method 1) and linear vertices (method 2) of an Edges SQL, and lists the changes.';

CREATE OR REPLACE FUNCTION pgr_contraction(
    edges_sql text, contraction_order bigint[], max_cycles int = 1,
    forbidden_vertices bigint[] = '{}', directed bool = true,
    OUT type text, OUT id bigint, OUT contracted_vertices bigint[],
    OUT source bigint, OUT target bigint, OUT cost float8
) RETURNS SETOF record LANGUAGE sql VOLATILE STRICT BEGIN ATOMIC
    SELECT * FROM _pgc_changes(edges_sql, directed, contraction_order, max_cycles, forbidden_vertices);
END;
COMMENT ON FUNCTION pgr_contraction(text, bigint[], int, bigint[], bool) IS
'Contracts an Edges SQL by the listed methods (1 dead end, 2 linear), and lists the changes.';

CREATE OR REPLACE FUNCTION pgr_contractionDeadEnd(
    edges_sql text, directed bool = true, forbidden bigint[] = '{}',
    OUT type text, OUT id bigint, OUT contracted_vertices bigint[],
    OUT source bigint, OUT target bigint, OUT cost float8
) RETURNS SETOF record LANGUAGE sql VOLATILE STRICT BEGIN ATOMIC
    SELECT * FROM _pgc_changes(edges_sql, directed, '{1}', 1, forbidden);
END;
COMMENT ON FUNCTION pgr_contractionDeadEnd(text, bool, bigint[]) IS
'Contracts the dead ends of an Edges SQL, and lists the changes.';

CREATE OR REPLACE FUNCTION pgr_contractionLinear(
    edges_sql text, directed bool = true, forbidden bigint[] = '{}',
    OUT type text, OUT id bigint, OUT contracted_vertices bigint[],
    OUT source bigint, OUT target bigint, OUT cost float8
) RETURNS SETOF record LANGUAGE sql VOLATILE STRICT BEGIN ATOMIC
    SELECT * FROM _pgc_changes(edges_sql, directed, '{2}', 1, forbidden);
END;
COMMENT ON FUNCTION pgr_contractionLinear(text, bool, bigint[]) IS
'Contracts the linear vertices of an Edges SQL, and lists the changes.';

CREATE OR REPLACE FUNCTION pgr_contractGraph(
    edges_sql text, contraction_order bigint[], max_cycles int = 1,
    forbidden_vertices bigint[] = '{}', directed bool = true,
    OUT seq int,
    OUT type text, OUT id bigint, OUT contracted_vertices bigint[],
    OUT source bigint, OUT target bigint, OUT cost float8
) RETURNS SETOF record LANGUAGE sql VOLATILE STRICT BEGIN ATOMIC
    SELECT r.ordinality::int, r.type, r.id, r.contracted_vertices, r.source, r.target, r.cost
    FROM pgr_contraction(edges_sql, contraction_order, max_cycles, forbidden_vertices, directed)
        WITH ORDINALITY AS r;
END;
COMMENT ON FUNCTION pgr_contractGraph(text, bigint[], int, bigint[], bool) IS
'pgr_contraction under its pgRouting 2.x name, with numbered rows.';

CREATE OR REPLACE FUNCTION pgr_contractedEdges(
    edges_sql text, directed bool = true, methods int[] = '{1,2}', cycles int = 1,
    forbidden bigint[] = '{}', forbidden_edges bigint[] = '{}',
    OUT id bigint, OUT source bigint, OUT target bigint, OUT cost float8, OUT reverse_cost float8,
    OUT is_new bool, OUT contracted_vertices bigint[], OUT path_edges bigint[]
) RETURNS SETOF record LANGUAGE sql VOLATILE STRICT BEGIN ATOMIC
    SELECT r.*
    FROM (SELECT _pgc_contract(_pgc_engine(), edges_sql, directed, _pgc_bytes(methods::bigint[]), cycles,
                               _pgc_bytes(forbidden), _pgc_bytes(forbidden_edges), true)) AS batches (b),
         _pgc_edge_rows((b).failure, (b).columns) AS r;
END;
COMMENT ON FUNCTION pgr_contractedEdges(text, bool, int[], int, bigint[], bigint[]) IS
'Returns the whole graph that remains after contraction, as rows fit for an Edges SQL.';

-- A contraction hierarchy as rows.

CREATE OR REPLACE FUNCTION _pgc_hierarchy(
    engine text, edges_sql text, directed bool, forbidden bytea
) RETURNS TABLE (failure bytea[], columns bytea[]) LANGUAGE plpython3u VOLATILE STRICT ROWS 1 AS $$
import sys
return sys.modules["pg_contraction " + engine].call(
    "contraction", "hierarchy", edges_sql, directed, forbidden)
$$;
COMMENT ON FUNCTION _pgc_hierarchy IS 'Internal: builds a hierarchy.';

-- As _pgc_changes. Each vertex has a row here, and such a row has only three columns to unpack.
CREATE OR REPLACE FUNCTION _pgc_hierarchy_changes(
    edges_sql text, directed bool, forbidden bigint[],
    OUT type text, OUT id bigint, OUT contracted_vertices bigint[],
    OUT source bigint, OUT target bigint, OUT cost float8, OUT metric bigint, OUT vertex_order bigint
) RETURNS SETOF record LANGUAGE sql STABLE BEGIN ATOMIC
    SELECT r.*
    FROM (
        SELECT (_pgc_ints((b).columns[1]))[1] = 1 AS is_edge, (b).columns,
            _pgc_ints((b).columns[3]) AS held, _pgc_ints((b).columns[4]) AS held_bounds
        FROM (SELECT _pgc_hierarchy(_pgc_engine(), edges_sql, directed, _pgc_bytes(forbidden)))
            AS batches (b)
        WHERE (b).failure IS NULL OR _pgc_raise((b).failure) OFFSET 0
    ) AS batch, LATERAL (
        SELECT text 'v', pg_catalog.unnest(_pgc_ints(columns[2])), '{}'::bigint[],
            bigint '-1', bigint '-1', float8 '-1',
            pg_catalog.unnest(_pgc_ints(columns[8])), pg_catalog.unnest(_pgc_ints(columns[9]))
        WHERE NOT is_edge
        UNION ALL
        SELECT text 'e', pg_catalog.unnest(_pgc_ints(columns[2])),
            held[pg_catalog.unnest(pg_catalog.trim_array(held_bounds, 1)) + 1
                : pg_catalog.unnest(held_bounds[2:])],
            pg_catalog.unnest(_pgc_ints(columns[5])),
            pg_catalog.unnest(_pgc_ints(columns[6])),
            pg_catalog.unnest(_pgc_floats(columns[7])), bigint '-1', bigint '-1'
        WHERE is_edge
    ) AS r;
END;
COMMENT ON FUNCTION _pgc_hierarchy_changes IS 'Internal: the rows of pgr_contractionHierarchies.';

CREATE OR REPLACE FUNCTION pgr_contractionHierarchies(
    edges_sql text, directed bool = true, forbidden bigint[] = '{}',
    OUT type text, OUT id bigint, OUT contracted_vertices bigint[],
    OUT source bigint, OUT target bigint, OUT cost float8, OUT metric bigint, OUT vertex_order bigint
) RETURNS SETOF record LANGUAGE sql VOLATILE STRICT BEGIN ATOMIC
    SELECT * FROM _pgc_hierarchy_changes(edges_sql, directed, forbidden);
END;
COMMENT ON FUNCTION pgr_contractionHierarchies(text, bool, bigint[]) IS
'Builds a contraction hierarchy of an Edges SQL, and lists the vertex order and the shortcuts.';

CREATE OR REPLACE FUNCTION pgr_contractionHierarchies(
    edges_sql text, forbidden_vertices bigint[], directed bool = true,
    OUT type text, OUT id bigint, OUT contracted_vertices bigint[],
    OUT source bigint, OUT target bigint, OUT cost float8, OUT metric bigint, OUT vertex_order bigint
) RETURNS SETOF record LANGUAGE sql VOLATILE STRICT BEGIN ATOMIC
    SELECT * FROM _pgc_hierarchy_changes(edges_sql, directed, forbidden_vertices);
END;
COMMENT ON FUNCTION pgr_contractionHierarchies(text, bigint[], bool) IS
'Builds a contraction hierarchy that leaves the forbidden vertices as its core.';

-- Paths and costs on a stored hierarchy. The public functions are not STRICT, so that the planner
-- can inline them; NULL still gives no rows. As a subquery, _pgc_engine() runs once in a LATERAL
-- join and not for each row.

CREATE OR REPLACE FUNCTION _pgc_route(
    engine text, name text, starts bytea, ends bytea, points bytea, driving_side text, answer int
) RETURNS TABLE (failure bytea[], columns bytea[]) LANGUAGE plpython3u STABLE STRICT ROWS 1 AS $$
import sys
return sys.modules["pg_contraction " + engine].call(
    "routing", "route", name, starts, ends, points, driving_side, answer)
$$;
COMMENT ON FUNCTION _pgc_route IS 'Internal: routes on a hierarchy.';

CREATE OR REPLACE FUNCTION _pgc_one_cost(
    engine text, name text, start_vid bigint, end_vid bigint, OUT failure bytea[], OUT total float8[]
) LANGUAGE plpython3u STABLE STRICT AS $$
import sys
return next(sys.modules["pg_contraction " + engine].call(
    "routing", "one_cost", name, start_vid, end_vid))
$$;
COMMENT ON FUNCTION _pgc_one_cost IS 'Internal: the cost for one pair.';

CREATE OR REPLACE FUNCTION _pgc_side_query(
    engine text, role text, query text
) RETURNS TABLE (failure bytea[], columns bytea[]) LANGUAGE plpython3u VOLATILE STRICT ROWS 1 AS $$
import sys
return sys.modules["pg_contraction " + engine].call(
    "side_queries", "points" if role == "points" else "combinations", query)
$$;
COMMENT ON FUNCTION _pgc_side_query IS 'Internal: reads a Points SQL or a Combinations SQL.';

CREATE OR REPLACE FUNCTION _pgc_columns_of(role text, query text) RETURNS bytea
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

CREATE OR REPLACE FUNCTION _pgc_via(
    engine text, name text, stops bytea, is_strict bool
) RETURNS TABLE (failure bytea[], columns bytea[]) LANGUAGE plpython3u STABLE STRICT ROWS 1 AS $$
import sys
return sys.modules["pg_contraction " + engine].call(
    "routing", "via", name, stops, is_strict)
$$;
COMMENT ON FUNCTION _pgc_via IS 'Internal: routes through several vertices.';

CREATE OR REPLACE FUNCTION pgr_chDijkstraVia(
    name text, via_vids bigint[], strict bool = false,
    OUT seq int, OUT path_id int, OUT path_seq int, OUT start_vid bigint, OUT end_vid bigint,
    OUT node bigint, OUT edge bigint, OUT cost float8, OUT agg_cost float8, OUT route_agg_cost float8
) RETURNS SETOF record LANGUAGE sql STABLE BEGIN ATOMIC
    SELECT pg_catalog.unnest(_pgc_ints((b).columns[1]))::int,
        pg_catalog.unnest(_pgc_ints((b).columns[9]))::int,
        pg_catalog.unnest(_pgc_ints((b).columns[2]))::int,
        pg_catalog.unnest(_pgc_ints((b).columns[3])),
        pg_catalog.unnest(_pgc_ints((b).columns[4])),
        pg_catalog.unnest(_pgc_ints((b).columns[5])),
        pg_catalog.unnest(_pgc_ints((b).columns[6])),
        pg_catalog.unnest(_pgc_floats((b).columns[7])),
        pg_catalog.unnest(_pgc_floats((b).columns[8])),
        pg_catalog.unnest(_pgc_floats((b).columns[10]))
    FROM (SELECT _pgc_via((SELECT _pgc_engine()), name,
        _pgc_bytes(via_vids), $3)) AS batches (b)
    WHERE (b).failure IS NULL OR _pgc_raise((b).failure);
END;
COMMENT ON FUNCTION pgr_chDijkstraVia IS
'A route on a stored hierarchy through the given vertices, in their order.';


ALTER DOMAIN _pgc_int_bytes DROP CONSTRAINT _pgc_int_bytes_check;
ALTER DOMAIN _pgc_float_bytes DROP CONSTRAINT _pgc_float_bytes_check;
DROP FUNCTION _pgc_read, _pgc_change_rows, _pgc_path_rows, _pgc_cost_rows, _pgc_measure_rows;
