\echo Use "CREATE EXTENSION pg_contraction CASCADE" to load this file. \quit

-- BEGIN ATOMIC bodies are bound here and now, so no caller's search_path can redirect them. The
-- PL/pgSQL ones that run under the caller's search_path qualify every name instead.
-- Every argument has a name, since pg_upgrade cannot replay a body that uses an unnamed one.

-- Loading the engine, and raising its failures. Functions named _pgc_* are no interface.

-- The only function that knows the version, which it returns. Every other PL/Python function takes
-- that as `engine`, calls the loader of that name, and returns batches of columns or one failure.
-- SECURITY DEFINER, because only a superuser may ask where the server's libraries are.
CREATE FUNCTION _pgc_engine() RETURNS text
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
CREATE FUNCTION _pgc_raise(failure bytea[]) RETURNS bool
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

-- Columns travel to and from the engine as the bytes of arrays.

-- byteasend copies any value of variable length, so these give an array's bytes as they are.
CREATE FUNCTION _pgc_bytes(bigint[]) RETURNS bytea LANGUAGE internal IMMUTABLE STRICT AS 'byteasend';
COMMENT ON FUNCTION _pgc_bytes(bigint[]) IS 'Internal: an array as bytes.';
CREATE FUNCTION _pgc_bytes(float8[]) RETURNS bytea LANGUAGE internal IMMUTABLE STRICT AS 'byteasend';
COMMENT ON FUNCTION _pgc_bytes(float8[]) IS 'Internal: an array as bytes.';

-- The reverse of _pgc_bytes. Anyone may call it, so its domain takes nothing but a well-formed array.
CREATE DOMAIN _pgc_int_bytes AS bytea;
CREATE FUNCTION _pgc_ints(_pgc_int_bytes) RETURNS bigint[]
LANGUAGE internal IMMUTABLE STRICT AS 'byteasend';
COMMENT ON FUNCTION _pgc_ints IS 'Internal: bytes as an array.';

CREATE DOMAIN _pgc_float_bytes AS bytea;
CREATE FUNCTION _pgc_floats(_pgc_float_bytes) RETURNS float8[]
LANGUAGE internal IMMUTABLE STRICT AS 'byteasend';
COMMENT ON FUNCTION _pgc_floats IS 'Internal: bytes as an array.';

-- What the domains of arrays.sql take for a well-formed array.

-- A header is 12 bytes that all such arrays share, then the length and the lower bound. The model
-- has one element and its lower bound is the length wanted, so it has those two the other way round.
CREATE FUNCTION _pgc_has_header(bytes bytea, model bytea) RETURNS bool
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

-- Reading a user's query through a cursor.

-- All rows will be read, so the plan is for all. A cursor's plan is never parallel, but that of
-- an EXECUTE may be; it runs whole at the MOVE, without workers that would shuffle its rows.
CREATE FUNCTION _pgc_open(query text) RETURNS refcursor
LANGUAGE plpgsql STRICT SET cursor_tuple_fraction = 1 SET max_parallel_workers = 0 AS $$
DECLARE
    portal pg_catalog.refcursor;
BEGIN
    OPEN portal NO SCROLL FOR EXECUTE query;
    MOVE FORWARD 0 IN portal;
    RETURN portal;
END
$$;
COMMENT ON FUNCTION _pgc_open IS 'Internal: opens a cursor.';

CREATE FUNCTION _pgc_column_names(portal refcursor) RETURNS bytea[] LANGUAGE plpgsql STRICT AS $$
DECLARE
    no_row pg_catalog.record;
BEGIN
    EXECUTE pg_catalog.format('FETCH 0 FROM %I', portal) INTO no_row;
    RETURN ARRAY(SELECT pg_catalog.convert_to(name, 'SQL_ASCII')
                 FROM pg_catalog.json_object_keys(pg_catalog.row_to_json(no_row)) AS name);
END
$$;
COMMENT ON FUNCTION _pgc_column_names IS 'Internal: the columns of a cursor.';

CREATE FUNCTION _pgc_fetch(portal refcursor, count int) RETURNS SETOF record
LANGUAGE plpgsql STRICT AS $$
BEGIN
    RETURN QUERY EXECUTE pg_catalog.format('FETCH %s FROM %I', count, portal);
END
$$;
COMMENT ON FUNCTION _pgc_fetch IS 'Internal: rows of a cursor.';

-- The slow way, for rows with a column whose type the caller cannot name.
CREATE FUNCTION _pgc_fetch_json(portal refcursor, count int) RETURNS SETOF json
LANGUAGE plpgsql STRICT SET extra_float_digits = 3 AS $$
DECLARE
    fetched pg_catalog.record;
BEGIN
    FOR step IN 1..count LOOP
        FETCH portal INTO fetched;
        EXIT WHEN NOT FOUND;
        RETURN NEXT pg_catalog.row_to_json(fetched);
    END LOOP;
END
$$;
COMMENT ON FUNCTION _pgc_fetch_json IS 'Internal: rows of a cursor as JSON.';

-- A materialized view may not run the SQL command CLOSE, but it may run PL/pgSQL's.
CREATE FUNCTION _pgc_close(portal refcursor) RETURNS void LANGUAGE plpgsql STRICT AS $$
BEGIN
    CLOSE portal;
END
$$;
COMMENT ON FUNCTION _pgc_close IS 'Internal: closes a cursor.';

-- Dead end and linear contraction.

CREATE FUNCTION _pgc_contract(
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
CREATE FUNCTION _pgc_changes(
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

CREATE FUNCTION _pgc_edge_rows(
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

CREATE FUNCTION pgr_contraction(
    edges_sql text, directed bool = true, methods int[] = '{1,2}', cycles int = 1,
    forbidden bigint[] = '{}',
    OUT type text, OUT id bigint, OUT contracted_vertices bigint[],
    OUT source bigint, OUT target bigint, OUT cost float8
) RETURNS SETOF record LANGUAGE sql VOLATILE STRICT BEGIN ATOMIC
    SELECT * FROM _pgc_changes(edges_sql, directed, methods::bigint[], cycles, forbidden);
END;
COMMENT ON FUNCTION pgr_contraction(text, bool, int[], int, bigint[]) IS
'Contracts dead ends (method 1) and linear vertices (method 2) of an Edges SQL, and lists the changes.';

CREATE FUNCTION pgr_contraction(
    edges_sql text, contraction_order bigint[], max_cycles int = 1,
    forbidden_vertices bigint[] = '{}', directed bool = true,
    OUT type text, OUT id bigint, OUT contracted_vertices bigint[],
    OUT source bigint, OUT target bigint, OUT cost float8
) RETURNS SETOF record LANGUAGE sql VOLATILE STRICT BEGIN ATOMIC
    SELECT * FROM _pgc_changes(edges_sql, directed, contraction_order, max_cycles, forbidden_vertices);
END;
COMMENT ON FUNCTION pgr_contraction(text, bigint[], int, bigint[], bool) IS
'Contracts an Edges SQL by the listed methods (1 dead end, 2 linear), and lists the changes.';

CREATE FUNCTION pgr_contractionDeadEnd(
    edges_sql text, directed bool = true, forbidden bigint[] = '{}',
    OUT type text, OUT id bigint, OUT contracted_vertices bigint[],
    OUT source bigint, OUT target bigint, OUT cost float8
) RETURNS SETOF record LANGUAGE sql VOLATILE STRICT BEGIN ATOMIC
    SELECT * FROM _pgc_changes(edges_sql, directed, '{1}', 1, forbidden);
END;
COMMENT ON FUNCTION pgr_contractionDeadEnd(text, bool, bigint[]) IS
'Contracts the dead ends of an Edges SQL, and lists the changes.';

CREATE FUNCTION pgr_contractionLinear(
    edges_sql text, directed bool = true, forbidden bigint[] = '{}',
    OUT type text, OUT id bigint, OUT contracted_vertices bigint[],
    OUT source bigint, OUT target bigint, OUT cost float8
) RETURNS SETOF record LANGUAGE sql VOLATILE STRICT BEGIN ATOMIC
    SELECT * FROM _pgc_changes(edges_sql, directed, '{2}', 1, forbidden);
END;
COMMENT ON FUNCTION pgr_contractionLinear(text, bool, bigint[]) IS
'Contracts the linear vertices of an Edges SQL, and lists the changes.';

CREATE FUNCTION pgr_contractGraph(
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

CREATE FUNCTION pgr_contractedEdges(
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

-- Merging without loss.

CREATE FUNCTION _pgc_merge(
    engine text, edges_sql text, directed bool, forbidden bytea
) RETURNS TABLE (failure bytea[], columns bytea[]) LANGUAGE plpython3u VOLATILE STRICT ROWS 1 AS $$
import sys
return sys.modules["pg_contraction " + engine].call(
    "contraction", "merge", edges_sql, directed, forbidden)
$$;
COMMENT ON FUNCTION _pgc_merge IS 'Internal: merges chains of edges.';

-- For each printed value of a type, the place (from 0) of the first one that equals it.
CREATE FUNCTION _pgc_first_equal(printed bytea[], type oid) RETURNS bigint[]
LANGUAGE plpgsql STRICT SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    firsts bigint[];
BEGIN
    EXECUTE format(
        'SELECT array_agg(first - 1 ORDER BY place) FROM ('
        '    SELECT min(place) AS first, unnest(array_agg(place)) AS place'
        '    FROM unnest($1) WITH ORDINALITY AS given (bytes, place)'
        '    GROUP BY convert_from(bytes, getdatabaseencoding())::%s) AS groups',
        format_type(type, -1))
    INTO firsts USING printed;
    RETURN coalesce(firsts, '{}');
END
$$;
COMMENT ON FUNCTION _pgc_first_equal IS 'Internal: groups printed values by equality.';

CREATE FUNCTION pgr_mergedEdges(
    edges_sql text, directed bool = true, forbidden bigint[] = '{}',
    OUT id bigint, OUT source bigint, OUT target bigint, OUT cost float8, OUT reverse_cost float8,
    OUT is_new bool, OUT path_vertices bigint[], OUT path_edges bigint[]
) RETURNS SETOF record LANGUAGE sql VOLATILE STRICT BEGIN ATOMIC
    SELECT r.*
    FROM (SELECT _pgc_merge(_pgc_engine(), edges_sql, directed, _pgc_bytes(forbidden)))
            AS batches (b),
         _pgc_edge_rows((b).failure, (b).columns) AS r;
END;
COMMENT ON FUNCTION pgr_mergedEdges(text, bool, bigint[]) IS
'Merges each chain of edges between two junctions into one edge, and loses no road.';

-- A contraction hierarchy as rows.

CREATE FUNCTION _pgc_hierarchy(
    engine text, edges_sql text, directed bool, forbidden bytea
) RETURNS TABLE (failure bytea[], columns bytea[]) LANGUAGE plpython3u VOLATILE STRICT ROWS 1 AS $$
import sys
return sys.modules["pg_contraction " + engine].call(
    "contraction", "hierarchy", edges_sql, directed, forbidden)
$$;
COMMENT ON FUNCTION _pgc_hierarchy IS 'Internal: builds a hierarchy.';

-- As _pgc_changes. Each vertex has a row here, and such a row has only three columns to unpack.
CREATE FUNCTION _pgc_hierarchy_changes(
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

CREATE FUNCTION pgr_contractionHierarchies(
    edges_sql text, directed bool = true, forbidden bigint[] = '{}',
    OUT type text, OUT id bigint, OUT contracted_vertices bigint[],
    OUT source bigint, OUT target bigint, OUT cost float8, OUT metric bigint, OUT vertex_order bigint
) RETURNS SETOF record LANGUAGE sql VOLATILE STRICT BEGIN ATOMIC
    SELECT * FROM _pgc_hierarchy_changes(edges_sql, directed, forbidden);
END;
COMMENT ON FUNCTION pgr_contractionHierarchies(text, bool, bigint[]) IS
'Builds a contraction hierarchy of an Edges SQL, and lists the vertex order and the shortcuts.';

CREATE FUNCTION pgr_contractionHierarchies(
    edges_sql text, forbidden_vertices bigint[], directed bool = true,
    OUT type text, OUT id bigint, OUT contracted_vertices bigint[],
    OUT source bigint, OUT target bigint, OUT cost float8, OUT metric bigint, OUT vertex_order bigint
) RETURNS SETOF record LANGUAGE sql VOLATILE STRICT BEGIN ATOMIC
    SELECT * FROM _pgc_hierarchy_changes(edges_sql, directed, forbidden_vertices);
END;
COMMENT ON FUNCTION pgr_contractionHierarchies(text, bigint[], bool) IS
'Builds a contraction hierarchy that leaves the forbidden vertices as its core.';

-- Calls whose arguments have no types yet: quoted literals, and the parameters of many drivers.
-- The server cannot choose between a form with `directed` second and one with an array there, but
-- it prefers text to both. These forms then choose by the look of the second argument.

CREATE FUNCTION _pgc_argument(
    second text, if_array text, otherwise text, default_value text
) RETURNS text LANGUAGE sql IMMUTABLE BEGIN ATOMIC
    SELECT coalesce(
        nullif(CASE WHEN second ~ '^[[:space:]]*[[{]' THEN if_array ELSE otherwise END, 'DEFAULT'),
        default_value);
END;
COMMENT ON FUNCTION _pgc_argument IS 'Internal: an argument of the form that the second one selects.';

CREATE FUNCTION pgr_contraction(
    edges_sql text, second text, third text = 'DEFAULT', fourth text = 'DEFAULT',
    fifth text = 'DEFAULT',
    OUT type text, OUT id bigint, OUT contracted_vertices bigint[],
    OUT source bigint, OUT target bigint, OUT cost float8
) RETURNS SETOF record LANGUAGE sql VOLATILE STRICT BEGIN ATOMIC
    SELECT * FROM pgr_contraction(edges_sql,
        contraction_order => _pgc_argument(second, second, third, '{1,2}')::bigint[],
        max_cycles => _pgc_argument(second, third, fourth, '1')::int,
        forbidden_vertices => _pgc_argument(second, fourth, fifth, '{}')::bigint[],
        directed => _pgc_argument(second, fifth, second, 'true')::bool);
END;
COMMENT ON FUNCTION pgr_contraction(text, text, text, text, text) IS
'Either form of pgr_contraction, for arguments without types.';

CREATE FUNCTION pgr_contractionHierarchies(
    edges_sql text, second text, third text = 'DEFAULT',
    OUT type text, OUT id bigint, OUT contracted_vertices bigint[],
    OUT source bigint, OUT target bigint, OUT cost float8, OUT metric bigint, OUT vertex_order bigint
) RETURNS SETOF record LANGUAGE sql VOLATILE STRICT BEGIN ATOMIC
    SELECT * FROM pgr_contractionHierarchies(edges_sql,
        forbidden_vertices => _pgc_argument(second, second, third, '{}')::bigint[],
        directed => _pgc_argument(second, third, second, 'true')::bool);
END;
COMMENT ON FUNCTION pgr_contractionHierarchies(text, text, text) IS
'Either form of pgr_contractionHierarchies, for arguments without types.';

-- The list of hierarchies, and the administrator's limits.

CREATE FUNCTION _pgc_is_hierarchy(relation oid) RETURNS bool LANGUAGE sql STABLE STRICT BEGIN ATOMIC
    SELECT pg_catalog.count(*) = 12
    FROM pg_catalog.pg_class AS c JOIN pg_catalog.pg_attribute AS a ON a.attrelid = c.oid
    WHERE c.oid = relation AND c.relkind = 'r' AND (a.attname, a.atttypid) IN (VALUES
        ('part'::name, 'int4'::regtype::oid), ('edges_sql', 'text'::regtype),
        ('search_path', 'text'::regtype), ('created_by', 'text'::regtype),
        ('directed', 'bool'::regtype), ('vertices', 'int8'::regtype), ('edges', 'int8'::regtype),
        ('shortcuts', 'int8'::regtype), ('bytes', 'int8'::regtype),
        ('built_at', 'timestamptz'::regtype), ('build_time', 'interval'::regtype),
        ('ch_data', 'bytea'::regtype));
END;
COMMENT ON FUNCTION _pgc_is_hierarchy IS 'Internal: whether a table holds a hierarchy.';

-- A row security policy is its owner's code, so merely listing hierarchies must not run one.
CREATE FUNCTION _pgc_describe(relation oid) RETURNS TABLE (
    edges_sql text, directed bool, vertices bigint, edges bigint, shortcuts bigint, bytes bigint,
    built_at timestamptz, build_time interval
) LANGUAGE plpgsql STABLE STRICT ROWS 1 SET search_path = pg_catalog, pg_temp SET row_security = off
AS $$
BEGIN
    RETURN QUERY EXECUTE format(
        'SELECT edges_sql, directed, vertices, edges, shortcuts, bytes, built_at, build_time'
        ' FROM ONLY %s WHERE part = 0', relation::regclass);
EXCEPTION WHEN syntax_error_or_access_rule_violation THEN
    RETURN;  -- it is not the caller's to read, or was dropped a moment ago
END
$$;
COMMENT ON FUNCTION _pgc_describe IS 'Internal: the header row of a hierarchy.';

CREATE VIEW pgr_hierarchies AS
SELECT c.oid::regclass::text AS name, d.*, pg_catalog.pg_get_userbyid(c.relowner)::text AS owner
FROM (
    SELECT c.oid, c.relowner
    FROM pg_catalog.pg_attribute AS a JOIN pg_catalog.pg_class AS c ON c.oid = a.attrelid
    WHERE a.attname = 'ch_data' AND _pgc_is_hierarchy(a.attrelid)
        AND NOT pg_catalog.pg_is_other_temp_schema(c.relnamespace)
        AND pg_catalog.has_table_privilege(c.oid, 'SELECT')
    OFFSET 0
) AS c, _pgc_describe(c.oid) AS d;
COMMENT ON VIEW pgr_hierarchies IS 'The stored hierarchies that the caller may read.';
GRANT SELECT ON pgr_hierarchies TO PUBLIC;

CREATE TABLE pgr_contraction_limits (
    name text PRIMARY KEY CHECK (name IN ('max_memory', 'threads', 'cache_size')),
    value text NOT NULL
);
COMMENT ON TABLE pgr_contraction_limits IS 'The administrator''s limits, which no setting can raise.';
GRANT SELECT ON pgr_contraction_limits TO PUBLIC;
SELECT pg_catalog.pg_extension_config_dump('pgr_contraction_limits', '');

-- Creating, refreshing and dropping stored hierarchies.

CREATE FUNCTION _pgc_create(
    engine text, name text, edges_sql text, directed bool, measure text, customizable bool,
    restrictions_sql text, u_turn_cost float8
) RETURNS TABLE (failure bytea[], columns float8[]) LANGUAGE plpython3u VOLATILE STRICT ROWS 1 AS $$
import sys
return sys.modules["pg_contraction " + engine].call(
    "lifecycle", "create", name, edges_sql, directed, measure, customizable, restrictions_sql,
    u_turn_cost)
$$;
COMMENT ON FUNCTION _pgc_create IS 'Internal: creates a hierarchy.';

CREATE FUNCTION _pgc_refresh(
    engine text, name text, keep_order bool
) RETURNS TABLE (failure bytea[], columns float8[]) LANGUAGE plpython3u VOLATILE STRICT ROWS 1 AS $$
import sys
return sys.modules["pg_contraction " + engine].call(
    "lifecycle", "refresh", name, keep_order)
$$;
COMMENT ON FUNCTION _pgc_refresh IS 'Internal: refreshes a hierarchy.';

CREATE FUNCTION _pgc_drop(
    engine text, name text, if_exists bool
) RETURNS TABLE (failure bytea[], columns bool[]) LANGUAGE plpython3u VOLATILE STRICT ROWS 1 AS $$
import sys
return sys.modules["pg_contraction " + engine].call(
    "lifecycle", "drop", name, if_exists)
$$;
COMMENT ON FUNCTION _pgc_drop IS 'Internal: drops a hierarchy.';

CREATE FUNCTION _pgc_summary(
    failure bytea[], columns float8[],
    OUT vertices bigint, OUT edges bigint, OUT shortcuts bigint, OUT bytes bigint,
    OUT build_time interval
) RETURNS SETOF record LANGUAGE sql STABLE BEGIN ATOMIC
    SELECT columns[1]::bigint, columns[2]::bigint, columns[3]::bigint, columns[4]::bigint,
        pg_catalog.make_interval(secs => columns[5])
    WHERE failure IS NULL OR _pgc_raise(failure);
END;
COMMENT ON FUNCTION _pgc_summary IS 'Internal: unpacks the summary of a build.';

CREATE FUNCTION pgr_chCreate(
    name text, edges_sql text, directed bool = true, measure text = '', customizable bool = false,
    restrictions_sql text = '', u_turn_cost float8 = 'Infinity',
    OUT vertices bigint, OUT edges bigint, OUT shortcuts bigint, OUT bytes bigint,
    OUT build_time interval
) RETURNS record LANGUAGE sql VOLATILE STRICT BEGIN ATOMIC
    SELECT r.*
    FROM _pgc_create(_pgc_engine(), name, edges_sql, directed, measure, customizable,
                     restrictions_sql, u_turn_cost) AS b,
         _pgc_summary(b.failure, b.columns) AS r;
END;
COMMENT ON FUNCTION pgr_chCreate IS
'Builds the hierarchy of an Edges SQL, and stores it in a new table of that name.';

-- Users' views and functions from version 0.1.0 call this one, and so do their dumps. It must stay.
CREATE FUNCTION _pgc_create_0_1_0(
    name text, edges_sql text, directed bool = true,
    OUT vertices bigint, OUT edges bigint, OUT shortcuts bigint, OUT bytes bigint,
    OUT build_time interval
) RETURNS record LANGUAGE sql VOLATILE STRICT BEGIN ATOMIC
    SELECT * FROM pgr_chCreate(name, edges_sql, directed);
END;
COMMENT ON FUNCTION _pgc_create_0_1_0 IS 'Internal: pgr_chCreate as version 0.1.0 declared it.';

CREATE FUNCTION pgr_chRefresh(
    name text, keep_order bool = false,
    OUT vertices bigint, OUT edges bigint, OUT shortcuts bigint, OUT bytes bigint,
    OUT build_time interval
) RETURNS record LANGUAGE sql VOLATILE STRICT BEGIN ATOMIC
    SELECT r.* FROM _pgc_refresh(_pgc_engine(), name, keep_order) AS b,
        _pgc_summary(b.failure, b.columns) AS r;
END;
COMMENT ON FUNCTION pgr_chRefresh(text, bool) IS
'Rebuilds a stored hierarchy from its remembered Edges SQL.';

CREATE FUNCTION pgr_chDrop(
    name text, if_exists bool = false
) RETURNS bool LANGUAGE sql VOLATILE STRICT BEGIN ATOMIC
    SELECT b.columns[1] FROM _pgc_drop(_pgc_engine(), name, if_exists) AS b
    WHERE b.failure IS NULL OR _pgc_raise(b.failure);
END;
COMMENT ON FUNCTION pgr_chDrop(text, bool) IS
'Drops a stored hierarchy, and returns whether there was one.';

-- The options of the stored hierarchies. A table made by version 0.1.0 lacks their columns.

CREATE FUNCTION _pgc_options(relation regclass) RETURNS TABLE (
    format_version int, measure text, customizable bool, restrictions_sql text, u_turn_cost float8,
    updated_edges bigint
) LANGUAGE plpgsql STABLE STRICT ROWS 1 SET search_path = pg_catalog, pg_temp SET row_security = off
AS $$
DECLARE
    has_options bool := (
        SELECT count(*) = 4 FROM pg_attribute WHERE attrelid = relation AND (attname, atttypid) IN (
            VALUES ('measure'::name, 'text'::regtype::oid), ('customizable', 'bool'::regtype),
                ('restrictions_sql', 'text'::regtype), ('u_turn_cost', 'float8'::regtype)));
BEGIN
    RETURN QUERY EXECUTE format(
        $query$ SELECT CASE WHEN octet_length(ch_data) > 12 THEN get_byte(ch_data, 12) END, %2$s,
            coalesce((SELECT max(edges) FROM ONLY %1$s WHERE part = 2147483647), 0)
        FROM ONLY %1$s WHERE part = 0 $query$,
        relation,
        CASE WHEN has_options THEN 'measure, customizable, restrictions_sql, u_turn_cost'
            ELSE $none$ text '', false, text '', float8 'Infinity' $none$ END);
EXCEPTION WHEN syntax_error_or_access_rule_violation THEN
    RETURN;  -- it was dropped a moment ago
END
$$;
COMMENT ON FUNCTION _pgc_options IS 'Internal: the options of a hierarchy.';

CREATE VIEW pgr_hierarchy_options AS
SELECT h.name, h.directed, o.measure, o.customizable, o.restrictions_sql, o.u_turn_cost,
    o.format_version, o.updated_edges
FROM pgr_hierarchies AS h, _pgc_options(pg_catalog.to_regclass(h.name)) AS o;
COMMENT ON VIEW pgr_hierarchy_options IS 'The options of the hierarchies that the caller may read.';
GRANT SELECT ON pgr_hierarchy_options TO PUBLIC;

-- Live costs on a customizable hierarchy.

CREATE FUNCTION _pgc_update_from_query(
    engine text, name text, changes_sql text
) RETURNS TABLE (failure bytea[], columns bigint[]) LANGUAGE plpython3u VOLATILE STRICT ROWS 1 AS $$
import sys
return sys.modules["pg_contraction " + engine].call(
    "updates", "from_query", name, changes_sql)
$$;
COMMENT ON FUNCTION _pgc_update_from_query IS 'Internal: changes costs.';

CREATE FUNCTION _pgc_update_from_arrays(
    engine text, name text, ids bytea, costs bytea, reverse_costs bytea
) RETURNS TABLE (failure bytea[], columns bigint[]) LANGUAGE plpython3u VOLATILE STRICT ROWS 1 AS $$
import sys
return sys.modules["pg_contraction " + engine].call(
    "updates", "from_arrays", name, ids, costs, reverse_costs)
$$;
COMMENT ON FUNCTION _pgc_update_from_arrays IS 'Internal: changes costs.';

CREATE FUNCTION pgr_chUpdate(name text, changes_sql text) RETURNS bigint
LANGUAGE sql VOLATILE STRICT BEGIN ATOMIC
    SELECT b.columns[1] FROM _pgc_update_from_query(_pgc_engine(), name, changes_sql) AS b
    WHERE b.failure IS NULL OR _pgc_raise(b.failure);
END;
COMMENT ON FUNCTION pgr_chUpdate(text, text) IS
'Gives edges of a customizable hierarchy the costs that a query returns, and counts them.';

-- Not STRICT: a trigger's array_agg over no rows is NULL, and no reverse costs must not mean no update.
CREATE FUNCTION pgr_chUpdate(name text, ids bigint[], costs float8[], reverse_costs float8[] = NULL)
RETURNS bigint LANGUAGE sql VOLATILE BEGIN ATOMIC
    SELECT b.columns[1]
    FROM _pgc_update_from_arrays(_pgc_engine(), name, _pgc_bytes(coalesce(ids, '{}')),
        _pgc_bytes(coalesce(costs, '{}')), coalesce(_pgc_bytes(reverse_costs), '')) AS b
    WHERE b.failure IS NULL OR _pgc_raise(b.failure);
END;
COMMENT ON FUNCTION pgr_chUpdate(text, bigint[], float8[], float8[]) IS
'Gives edges of a customizable hierarchy the costs in the arrays, and counts them.';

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
                CREATE FUNCTION %s(name text, %s %s, %s %s %s)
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

-- Costs between all of some vertices, as rows and as one array.

CREATE FUNCTION pgr_chDijkstraCostMatrix(
    name text, vertices bigint[],
    OUT start_vid bigint, OUT end_vid bigint, OUT agg_cost float8
) RETURNS SETOF record LANGUAGE sql STABLE BEGIN ATOMIC
    SELECT * FROM pgr_chDijkstraCost(name, vertices, vertices);
END;
COMMENT ON FUNCTION pgr_chDijkstraCostMatrix(text, bigint[]) IS
'Shortest path costs on a stored hierarchy, between all the given vertices.';

CREATE FUNCTION pgr_chWithPointsCostMatrix(
    name text, points_sql text, vertices bigint[], driving_side text = 'b',
    OUT start_vid bigint, OUT end_vid bigint, OUT agg_cost float8
) RETURNS SETOF record LANGUAGE sql STABLE BEGIN ATOMIC
    SELECT * FROM pgr_chWithPointsCost(name, points_sql, vertices, vertices, driving_side);
END;
COMMENT ON FUNCTION pgr_chWithPointsCostMatrix IS
'Shortest path costs on a stored hierarchy, between all the given points and vertices.';

-- The bytes of the array, or else a failure as the text of one. No `ends` means the starts.
CREATE FUNCTION _pgc_cost_array(engine text, name text, starts bytea, ends bytea) RETURNS bytea
LANGUAGE plpython3u STABLE STRICT AS $$
import sys
return sys.modules["pg_contraction " + engine].call(
    "routing", "cost_array", name, starts, ends).only_value()
$$;
COMMENT ON FUNCTION _pgc_cost_array IS 'Internal: a matrix of costs as bytes.';

CREATE FUNCTION _pgc_word(bytes bytea, start int) RETURNS numeric LANGUAGE sql IMMUTABLE BEGIN ATOMIC
    SELECT sum(get_byte(bytes, start + place) * 256::numeric ^ place)
    FROM generate_series(0, 3) AS place;
END;
COMMENT ON FUNCTION _pgc_word IS 'Internal: an unsigned little-endian number of four bytes.';

-- As _pgc_float_bytes, for two dimensions. Its check reads the header alone, which is that of a
-- real array but for the two lengths. It also raises a failure.
CREATE DOMAIN _pgc_matrix_bytes AS bytea CHECK (CASE
    WHEN substr(VALUE, 1, 1) = '{' THEN _pgc_raise(convert_from(VALUE, 'UTF8')::bytea[])
    WHEN octet_length(VALUE) < 36 THEN VALUE = _pgc_bytes('{}'::float8[])
    ELSE get_byte(VALUE, 0) = 2
        AND overlay(substr(VALUE, 1, 28) PLACING '\x0100000001000000' FROM 13)
            = substr(_pgc_bytes('{{0}}'::float8[]), 1, 28)
        AND octet_length(VALUE) = 28 + 8 * _pgc_word(VALUE, 12) * _pgc_word(VALUE, 16)
END);
CREATE FUNCTION _pgc_matrix(_pgc_matrix_bytes) RETURNS float8[]
LANGUAGE internal IMMUTABLE STRICT AS 'byteasend';
COMMENT ON FUNCTION _pgc_matrix IS 'Internal: bytes as an array of two dimensions.';

-- Each is one expression that the planner can inline. A call would copy the array twice more.
CREATE FUNCTION pgr_chCostArray(name text, start_vids bigint[], end_vids bigint[]) RETURNS float8[][]
LANGUAGE sql STABLE BEGIN ATOMIC
    SELECT _pgc_matrix(
        _pgc_cost_array(_pgc_engine(), name, _pgc_bytes(start_vids), _pgc_bytes(end_vids)));
END;
COMMENT ON FUNCTION pgr_chCostArray(text, bigint[], bigint[]) IS
'The costs from each start to each end on a stored hierarchy, as an array in the order given.';

CREATE FUNCTION pgr_chCostArray(name text, start_vids bigint[]) RETURNS float8[][]
LANGUAGE sql STABLE BEGIN ATOMIC
    SELECT _pgc_matrix(_pgc_cost_array(_pgc_engine(), name, _pgc_bytes(start_vids), ''));
END;
COMMENT ON FUNCTION pgr_chCostArray(text, bigint[]) IS
'The costs between all the given vertices on a stored hierarchy, as an array in the order given.';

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

