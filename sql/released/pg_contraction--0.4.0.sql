\echo Use "CREATE EXTENSION pg_contraction CASCADE" to load this file. \quit

-- All functions and views, and the types that they use.
--
-- A script runs as a superuser, and other roles may have created objects in its schema. Theirs would
-- win over ours or pg_catalog's wherever it fits the arguments better. So every call of a function or
-- an operator either names pg_catalog or has exactly the declared types.
--
-- BEGIN ATOMIC bodies are bound here and now, so no caller's search_path can redirect them. The
-- PL/pgSQL ones that run under the caller's search_path qualify every name instead.
-- Every argument has a name, since pg_upgrade cannot replay a body that uses an unnamed one.

-- Loading the engine. Functions named _pgc_* are no interface.

-- The only function that knows the version, which it returns. Every other PL/Python function takes
-- that as `engine`, calls the loader of that name, and returns batches of columns or one failure.
-- SECURITY DEFINER, because only a superuser may ask where the server's libraries are. VOLATILE,
-- so that the planner, which calls STABLE functions for its estimates, never reaches the engine.
CREATE FUNCTION _pgc_engine() RETURNS text
LANGUAGE plpython3u VOLATILE SECURITY DEFINER AS $$
import sys
version = "0.4.0"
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

-- Raising the engine's failures.

-- A failure is its encoding, then the fields of the error.
CREATE FUNCTION _pgc_raise(failure bytea[]) RETURNS bool
LANGUAGE plpgsql STABLE STRICT SET search_path = pg_catalog, pg_temp AS $$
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
COMMENT ON FUNCTION _pgc_raise(bytea[]) IS 'Internal: raises a failure of the engine.';

-- PL/Python checks a domain as it returns each row. So a failure is raised at once, and no plan can
-- filter it out or leave it waiting behind other rows.
CREATE DOMAIN _pgc_failure AS bytea[] CONSTRAINT is_raised CHECK (_pgc_raise(VALUE));

-- Columns travel to and from the engine as the bytes of arrays.

-- byteasend copies any value of variable length, so these give an array's bytes as they are.
-- That is harmless, since all bytes are a valid bytea.
CREATE FUNCTION _pgc_bytes(bigint[]) RETURNS bytea LANGUAGE internal IMMUTABLE STRICT AS 'byteasend';
COMMENT ON FUNCTION _pgc_bytes(bigint[]) IS 'Internal: an array as bytes.';
CREATE FUNCTION _pgc_bytes(float8[]) RETURNS bytea LANGUAGE internal IMMUTABLE STRICT AS 'byteasend';
COMMENT ON FUNCTION _pgc_bytes(float8[]) IS 'Internal: an array as bytes.';

-- The way back is not: the server believes an array's header, so forged bytes could crash it or
-- read its memory. Only the two _pgc_unchecked_* functions go that way. Chosen bytes might reach them
--
-- 1. in a call, by name or through a cast, an operator, an aggregate, an index or the fast-path
--    protocol. Revoking EXECUTE would not do, as GRANT EXECUTE ON ALL FUNCTIONS undoes that. But each
--    call first applies the function's SET clause, with the caller's rights, and dynamic_library_path
--    is for superusers. A role that has been granted it can load code into the server already.
-- 2. while a statement is planned. The planner calls a function as the executor does, so 1 holds,
--    and it calls none that is VOLATILE.
-- 3. through _pgc_ints, _pgc_floats or _pgc_matrix, which run as their owner. These take a plain
--    bytea and check it in their own bodies. An argument's domain would prove nothing: the planner
--    skips domain checks when it estimates, and then calls any IMMUTABLE wrapper that a user wrote.
-- 4. through an object planted where those three look. They name only their own arguments and a
--    type of pg_catalog. Casts go by type, and the checks were bound when they were created.
-- 5. through a function of the engine. Those return bytea, so they have to pass 3 like anybody.

CREATE TYPE _pgc_raw;
CREATE FUNCTION _pgc_raw_in(cstring) RETURNS _pgc_raw LANGUAGE internal IMMUTABLE STRICT AS 'byteain';
COMMENT ON FUNCTION _pgc_raw_in(cstring) IS 'Internal: reads a _pgc_raw.';
CREATE FUNCTION _pgc_raw_out(_pgc_raw) RETURNS cstring LANGUAGE internal IMMUTABLE STRICT AS 'byteaout';
COMMENT ON FUNCTION _pgc_raw_out(_pgc_raw) IS 'Internal: prints a _pgc_raw.';
CREATE TYPE _pgc_raw (INPUT = _pgc_raw_in, OUTPUT = _pgc_raw_out, LIKE = bytea);
COMMENT ON TYPE _pgc_raw IS 'Internal: a bytea with casts of its own.';
CREATE CAST (bytea AS _pgc_raw) WITHOUT FUNCTION AS ASSIGNMENT;

-- The checks read through these, since pg_upgrade would create a cast only after the checks.
CREATE FUNCTION _pgc_size(_pgc_raw) RETURNS int LANGUAGE internal IMMUTABLE STRICT AS 'byteaoctetlen';
COMMENT ON FUNCTION _pgc_size(_pgc_raw) IS 'Internal: as octet_length.';
CREATE FUNCTION _pgc_part(_pgc_raw, int, int) RETURNS bytea
LANGUAGE internal IMMUTABLE STRICT AS 'bytea_substr';
COMMENT ON FUNCTION _pgc_part(_pgc_raw, int, int) IS 'Internal: as substr.';

CREATE FUNCTION _pgc_unchecked_ints(_pgc_raw) RETURNS bigint[]
LANGUAGE internal VOLATILE STRICT SET dynamic_library_path = '$libdir' AS 'byteasend';
COMMENT ON FUNCTION _pgc_unchecked_ints(_pgc_raw) IS 'Internal: for superusers, and unsafe to call.';
CREATE CAST (_pgc_raw AS bigint[]) WITH FUNCTION _pgc_unchecked_ints(_pgc_raw);

CREATE FUNCTION _pgc_unchecked_floats(_pgc_raw) RETURNS float8[]
LANGUAGE internal VOLATILE STRICT SET dynamic_library_path = '$libdir' AS 'byteasend';
COMMENT ON FUNCTION _pgc_unchecked_floats(_pgc_raw) IS 'Internal: for superusers, and unsafe to call.';
CREATE CAST (_pgc_raw AS float8[]) WITH FUNCTION _pgc_unchecked_floats(_pgc_raw);

-- A header is 12 bytes that all such arrays share, then the length and the lower bound. The model
-- has one element and its lower bound is the length wanted, so it has those two the other way round.
CREATE FUNCTION _pgc_has_header(bytes _pgc_raw, model bytea) RETURNS bool
LANGUAGE sql IMMUTABLE BEGIN ATOMIC
    SELECT _pgc_size(bytes) > 20 AND _pgc_size(bytes) % 8 = 4
        AND _pgc_part(bytes, 1, 12) || _pgc_part(bytes, 17, 4) || _pgc_part(bytes, 13, 4)
            = substr(model, 1, 20);
END;
COMMENT ON FUNCTION _pgc_has_header(_pgc_raw, bytea) IS
'Internal: whether bytes start as an array of their length.';

CREATE DOMAIN _pgc_int_bytes AS _pgc_raw CONSTRAINT is_an_array CHECK (
    VALUE IS NULL OR _pgc_part(VALUE, 1, 20) = _pgc_bytes('{}'::bigint[]) OR _pgc_has_header(
        VALUE, _pgc_bytes(pg_catalog.array_fill(0::bigint, '{1}', ARRAY[_pgc_size(VALUE) / 8 - 2]))));

CREATE DOMAIN _pgc_float_bytes AS _pgc_raw CONSTRAINT is_an_array CHECK (
    VALUE IS NULL OR _pgc_part(VALUE, 1, 20) = _pgc_bytes('{}'::float8[]) OR _pgc_has_header(
        VALUE, _pgc_bytes(pg_catalog.array_fill(0::float8, '{1}', ARRAY[_pgc_size(VALUE) / 8 - 2]))));

CREATE FUNCTION _pgc_word(bytes bytea) RETURNS numeric LANGUAGE sql IMMUTABLE BEGIN ATOMIC
    SELECT sum(get_byte(bytes, place)::numeric * 256::numeric ^ place::numeric)
    FROM generate_series(0, 3) AS place;
END;
COMMENT ON FUNCTION _pgc_word(bytea) IS 'Internal: an unsigned little-endian number of four bytes.';

-- A matrix has the header of a real one but for its two lengths, and as many cells as those say.
CREATE DOMAIN _pgc_matrix_bytes AS _pgc_raw CONSTRAINT is_an_array CHECK (VALUE IS NULL OR CASE
    WHEN _pgc_size(VALUE) < 36 THEN _pgc_part(VALUE, 1, 36) = _pgc_bytes('{}'::float8[])
    ELSE get_byte(_pgc_part(VALUE, 1, 1), 0) = 2
        AND overlay(_pgc_part(VALUE, 1, 28) PLACING '\x0100000001000000' FROM 13)
            = substr(_pgc_bytes('{{0}}'::float8[]), 1, 28)
        AND (_pgc_size(VALUE) - 28)::numeric
            = 8.0 * _pgc_word(_pgc_part(VALUE, 13, 4)) * _pgc_word(_pgc_part(VALUE, 17, 4))
END);

-- These are PL/pgSQL, which takes 3 microseconds for a call where SQL takes 20. It cannot name an
-- object in a schema that may be renamed, so a spare argument brings it the domains to assign to,
-- and a cast the conversion. COST is low since the planner expects a call for every ten rows, where
-- there is one for each batch. With the default, a thousand routes would be worth a JIT compilation.
CREATE TYPE _pgc_checked AS (ints _pgc_int_bytes, floats _pgc_float_bytes, matrix _pgc_matrix_bytes);
COMMENT ON TYPE _pgc_checked IS 'Internal: room for the bytes of a well-formed array.';

CREATE FUNCTION _pgc_ints(bytes bytea, checked _pgc_checked = '(,,)') RETURNS bigint[]
LANGUAGE plpgsql STABLE STRICT SECURITY DEFINER COST 1 AS $$
BEGIN
    checked.ints := bytes;
    RETURN checked.ints::pg_catalog.int8[];
END
$$;
COMMENT ON FUNCTION _pgc_ints(bytea, _pgc_checked) IS 'Internal: bytes as an array.';

CREATE FUNCTION _pgc_floats(bytes bytea, checked _pgc_checked = '(,,)') RETURNS float8[]
LANGUAGE plpgsql STABLE STRICT SECURITY DEFINER COST 1 AS $$
BEGIN
    checked.floats := bytes;
    RETURN checked.floats::pg_catalog.float8[];
END
$$;
COMMENT ON FUNCTION _pgc_floats(bytea, _pgc_checked) IS 'Internal: bytes as an array.';

CREATE FUNCTION _pgc_matrix(bytes bytea, checked _pgc_checked = '(,,)') RETURNS float8[]
LANGUAGE plpgsql STABLE STRICT SECURITY DEFINER COST 1 AS $$
BEGIN
    checked.matrix := bytes;
    RETURN checked.matrix::pg_catalog.float8[];
END
$$;
COMMENT ON FUNCTION _pgc_matrix(bytea, _pgc_checked) IS 'Internal: bytes as an array of two dimensions.';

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
COMMENT ON FUNCTION _pgc_open(text) IS 'Internal: opens a cursor.';

CREATE FUNCTION _pgc_column_names(portal refcursor) RETURNS bytea[] LANGUAGE plpgsql STRICT AS $$
DECLARE
    no_row pg_catalog.record;
BEGIN
    EXECUTE pg_catalog.format('FETCH 0 FROM %I', portal) INTO no_row;
    RETURN ARRAY(SELECT pg_catalog.convert_to(name, 'SQL_ASCII')
                 FROM pg_catalog.json_object_keys(pg_catalog.row_to_json(no_row)) AS name);
END
$$;
COMMENT ON FUNCTION _pgc_column_names(refcursor) IS 'Internal: the columns of a cursor.';

CREATE FUNCTION _pgc_fetch(portal refcursor, count int) RETURNS SETOF record
LANGUAGE plpgsql STRICT AS $$
BEGIN
    RETURN QUERY EXECUTE pg_catalog.format('FETCH %s FROM %I', count, portal);
END
$$;
COMMENT ON FUNCTION _pgc_fetch(refcursor, int) IS 'Internal: rows of a cursor.';

-- The slow way, for rows with a column whose type the caller cannot name.
CREATE FUNCTION _pgc_fetch_json(portal refcursor, count int) RETURNS SETOF json
LANGUAGE plpgsql STRICT SET extra_float_digits = 3 SET bytea_output = hex AS $$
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
COMMENT ON FUNCTION _pgc_fetch_json(refcursor, int) IS 'Internal: rows of a cursor as JSON.';

-- A materialized view may not run the SQL command CLOSE, but it may run PL/pgSQL's.
CREATE FUNCTION _pgc_close(portal refcursor) RETURNS void LANGUAGE plpgsql STRICT AS $$
BEGIN
    CLOSE portal;
END
$$;
COMMENT ON FUNCTION _pgc_close(refcursor) IS 'Internal: closes a cursor.';

-- The rows of all functions that contract an Edges SQL: lists of changes, and whole graphs.
--
-- The two SQL functions are not STRICT or VOLATILE, so that the planner inlines them and their
-- callers store the rows only once. They call the engine in a SELECT list, where each batch is
-- unpacked before the next is made. OFFSET 0 keeps a flat array of lists from being made again for
-- each row that takes a slice.

CREATE FUNCTION _pgc_change_batches(
    engine text, edges_sql text, directed bool, forbidden bytea, methods bytea, cycles int,
    is_hierarchy bool
) RETURNS TABLE (
    failure _pgc_failure, type text, id bytea, contracted_vertices bytea,
    contracted_vertices_bounds bytea, source bytea, target bytea, cost bytea, metric bytea,
    vertex_order bytea
) LANGUAGE plpython3u VOLATILE STRICT ROWS 100 AS $$
import sys
return sys.modules["pg_contraction " + engine].call(
    "contraction", "changes", edges_sql, directed, forbidden, methods, cycles, is_hierarchy)
$$;
COMMENT ON FUNCTION _pgc_change_batches(text, text, bool, bytea, bytea, int, bool) IS
'Internal: contracts a graph.';

-- A batch has rows of one type, and leaves out the columns that are -1 or empty for that type.
CREATE FUNCTION _pgc_changes(
    edges_sql text, directed bool, forbidden bigint[], methods bigint[], cycles int, is_hierarchy bool,
    OUT type text, OUT id bigint, OUT contracted_vertices bigint[],
    OUT source bigint, OUT target bigint, OUT cost float8, OUT metric bigint, OUT vertex_order bigint
) RETURNS SETOF record LANGUAGE sql STABLE BEGIN ATOMIC
    SELECT type, id, coalesce(held, '{}'), coalesce(source, '-1'), coalesce(target, '-1'),
        coalesce(cost, '-1'), coalesce(metric, '-1'), coalesce(vertex_order, '-1')
    FROM (
        SELECT type, pg_catalog.unnest(_pgc_ints(id)) AS id,
            held[pg_catalog.unnest(pg_catalog.trim_array(held_bounds, 1)) + 1
                : pg_catalog.unnest(held_bounds[2:])] AS held,
            pg_catalog.unnest(_pgc_ints(source)) AS source,
            pg_catalog.unnest(_pgc_ints(target)) AS target,
            pg_catalog.unnest(_pgc_floats(cost)) AS cost,
            pg_catalog.unnest(_pgc_ints(metric)) AS metric,
            pg_catalog.unnest(_pgc_ints(vertex_order)) AS vertex_order
        FROM (
            SELECT (b).*, _pgc_ints((b).contracted_vertices) AS held,
                _pgc_ints((b).contracted_vertices_bounds) AS held_bounds
            FROM (SELECT _pgc_change_batches(_pgc_engine(), edges_sql, directed, _pgc_bytes(forbidden),
                                             _pgc_bytes(methods), cycles, is_hierarchy)) AS batches (b)
            OFFSET 0
        ) AS batch
    ) AS unpacked;
END;
COMMENT ON FUNCTION _pgc_changes(text, bool, bigint[], bigint[], int, bool) IS
'Internal: the changes that a contraction or a hierarchy makes.';

CREATE FUNCTION _pgc_edge_batches(
    engine text, edges_sql text, directed bool, forbidden bytea, methods bytea, cycles int,
    forbidden_edges bytea, is_merged bool
) RETURNS TABLE (
    failure _pgc_failure, id bytea, source bytea, target bytea, cost bytea, reverse_cost bytea,
    is_new bytea, vertices bytea, vertices_bounds bytea, path_edges bytea, path_edges_bounds bytea
) LANGUAGE plpython3u VOLATILE STRICT ROWS 100 AS $$
import sys
return sys.modules["pg_contraction " + engine].call(
    "contraction", "edges",
    edges_sql, directed, forbidden, methods, cycles, forbidden_edges, is_merged)
$$;
COMMENT ON FUNCTION _pgc_edge_batches(text, text, bool, bytea, bytea, int, bytea, bool) IS
'Internal: contracts or merges edges.';

CREATE FUNCTION _pgc_edges(
    edges_sql text, directed bool, forbidden bigint[], methods bigint[], cycles int,
    forbidden_edges bigint[], is_merged bool,
    OUT id bigint, OUT source bigint, OUT target bigint, OUT cost float8, OUT reverse_cost float8,
    OUT is_new bool, OUT vertices bigint[], OUT path_edges bigint[]
) RETURNS SETOF record LANGUAGE sql STABLE BEGIN ATOMIC
    SELECT pg_catalog.unnest(_pgc_ints(id)),
        pg_catalog.unnest(_pgc_ints(source)),
        pg_catalog.unnest(_pgc_ints(target)),
        pg_catalog.unnest(_pgc_floats(cost)),
        pg_catalog.unnest(_pgc_floats(reverse_cost)),
        pg_catalog.unnest(_pgc_ints(is_new)) <> 0,
        held[pg_catalog.unnest(pg_catalog.trim_array(held_bounds, 1)) + 1
            : pg_catalog.unnest(held_bounds[2:])],
        path[pg_catalog.unnest(pg_catalog.trim_array(path_bounds, 1)) + 1
            : pg_catalog.unnest(path_bounds[2:])]
    FROM (
        SELECT (b).*, _pgc_ints((b).vertices) AS held, _pgc_ints((b).vertices_bounds) AS held_bounds,
            _pgc_ints((b).path_edges) AS path, _pgc_ints((b).path_edges_bounds) AS path_bounds
        FROM (SELECT _pgc_edge_batches(_pgc_engine(), edges_sql, directed, _pgc_bytes(forbidden),
                                       _pgc_bytes(methods), cycles, _pgc_bytes(forbidden_edges),
                                       is_merged)) AS batches (b)
        OFFSET 0
    ) AS batch;
END;
COMMENT ON FUNCTION _pgc_edges(text, bool, bigint[], bigint[], int, bigint[], bool) IS
'Internal: the graph that remains after contracting or merging.';

-- Dead end and linear contraction.

CREATE FUNCTION pgr_contraction(
    edges_sql text, directed bool = true, methods int[] = '{1,2}', cycles int = 1,
    forbidden bigint[] = '{}',
    OUT type text, OUT id bigint, OUT contracted_vertices bigint[],
    OUT source bigint, OUT target bigint, OUT cost float8
) RETURNS SETOF record LANGUAGE sql VOLATILE STRICT COST 100000 BEGIN ATOMIC
    SELECT type, id, contracted_vertices, source, target, cost
    FROM _pgc_changes(edges_sql, directed, forbidden, methods::bigint[], cycles, false);
END;
COMMENT ON FUNCTION pgr_contraction(text, bool, int[], int, bigint[]) IS
'Contracts dead ends (method 1) and linear vertices (method 2) of an Edges SQL, and lists the changes.';

CREATE FUNCTION pgr_contraction(
    edges_sql text, contraction_order bigint[], max_cycles int = 1,
    forbidden_vertices bigint[] = '{}', directed bool = true,
    OUT type text, OUT id bigint, OUT contracted_vertices bigint[],
    OUT source bigint, OUT target bigint, OUT cost float8
) RETURNS SETOF record LANGUAGE sql VOLATILE STRICT COST 100000 BEGIN ATOMIC
    SELECT type, id, contracted_vertices, source, target, cost
    FROM _pgc_changes(edges_sql, directed, forbidden_vertices, contraction_order, max_cycles, false);
END;
COMMENT ON FUNCTION pgr_contraction(text, bigint[], int, bigint[], bool) IS
'Contracts an Edges SQL by the listed methods (1 dead end, 2 linear), and lists the changes.';

CREATE FUNCTION pgr_contractionDeadEnd(
    edges_sql text, directed bool = true, forbidden bigint[] = '{}',
    OUT type text, OUT id bigint, OUT contracted_vertices bigint[],
    OUT source bigint, OUT target bigint, OUT cost float8
) RETURNS SETOF record LANGUAGE sql VOLATILE STRICT COST 100000 BEGIN ATOMIC
    SELECT type, id, contracted_vertices, source, target, cost
    FROM _pgc_changes(edges_sql, directed, forbidden, '{1}'::bigint[], 1, false);
END;
COMMENT ON FUNCTION pgr_contractionDeadEnd(text, bool, bigint[]) IS
'Contracts the dead ends of an Edges SQL, and lists the changes.';

CREATE FUNCTION pgr_contractionLinear(
    edges_sql text, directed bool = true, forbidden bigint[] = '{}',
    OUT type text, OUT id bigint, OUT contracted_vertices bigint[],
    OUT source bigint, OUT target bigint, OUT cost float8
) RETURNS SETOF record LANGUAGE sql VOLATILE STRICT COST 100000 BEGIN ATOMIC
    SELECT type, id, contracted_vertices, source, target, cost
    FROM _pgc_changes(edges_sql, directed, forbidden, '{2}'::bigint[], 1, false);
END;
COMMENT ON FUNCTION pgr_contractionLinear(text, bool, bigint[]) IS
'Contracts the linear vertices of an Edges SQL, and lists the changes.';

CREATE FUNCTION pgr_contractGraph(
    edges_sql text, contraction_order bigint[], max_cycles int = 1,
    forbidden_vertices bigint[] = '{}', directed bool = true,
    OUT seq int,
    OUT type text, OUT id bigint, OUT contracted_vertices bigint[],
    OUT source bigint, OUT target bigint, OUT cost float8
) RETURNS SETOF record LANGUAGE sql VOLATILE STRICT COST 100000 BEGIN ATOMIC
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
) RETURNS SETOF record LANGUAGE sql VOLATILE STRICT COST 100000 BEGIN ATOMIC
    SELECT * FROM _pgc_edges(
        edges_sql, directed, forbidden, methods::bigint[], cycles, forbidden_edges, false);
END;
COMMENT ON FUNCTION pgr_contractedEdges(text, bool, int[], int, bigint[], bigint[]) IS
'Returns the whole graph that remains after contraction, as rows fit for an Edges SQL.';

-- Merging without loss.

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
COMMENT ON FUNCTION _pgc_first_equal(bytea[], oid) IS 'Internal: groups printed values by equality.';

CREATE FUNCTION pgr_mergedEdges(
    edges_sql text, directed bool = true, forbidden bigint[] = '{}',
    OUT id bigint, OUT source bigint, OUT target bigint, OUT cost float8, OUT reverse_cost float8,
    OUT is_new bool, OUT path_vertices bigint[], OUT path_edges bigint[]
) RETURNS SETOF record LANGUAGE sql VOLATILE STRICT COST 100000 BEGIN ATOMIC
    SELECT * FROM _pgc_edges(edges_sql, directed, forbidden, '{}'::bigint[], 0, '{}'::bigint[], true);
END;
COMMENT ON FUNCTION pgr_mergedEdges(text, bool, bigint[]) IS
'Merges each chain of edges between two junctions into one edge, and loses no road.';

-- A contraction hierarchy as rows.

CREATE FUNCTION pgr_contractionHierarchies(
    edges_sql text, directed bool = true, forbidden bigint[] = '{}',
    OUT type text, OUT id bigint, OUT contracted_vertices bigint[],
    OUT source bigint, OUT target bigint, OUT cost float8, OUT metric bigint, OUT vertex_order bigint
) RETURNS SETOF record LANGUAGE sql VOLATILE STRICT COST 100000 BEGIN ATOMIC
    SELECT * FROM _pgc_changes(edges_sql, directed, forbidden, '{}'::bigint[], 0, true);
END;
COMMENT ON FUNCTION pgr_contractionHierarchies(text, bool, bigint[]) IS
'Builds a contraction hierarchy of an Edges SQL, and lists the vertex order and the shortcuts.';

CREATE FUNCTION pgr_contractionHierarchies(
    edges_sql text, forbidden_vertices bigint[], directed bool = true,
    OUT type text, OUT id bigint, OUT contracted_vertices bigint[],
    OUT source bigint, OUT target bigint, OUT cost float8, OUT metric bigint, OUT vertex_order bigint
) RETURNS SETOF record LANGUAGE sql VOLATILE STRICT COST 100000 BEGIN ATOMIC
    SELECT * FROM _pgc_changes(edges_sql, directed, forbidden_vertices, '{}'::bigint[], 0, true);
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
COMMENT ON FUNCTION _pgc_argument(text, text, text, text) IS
'Internal: an argument of the form that the second one selects.';

CREATE FUNCTION pgr_contraction(
    edges_sql text, second text, third text = 'DEFAULT', fourth text = 'DEFAULT',
    fifth text = 'DEFAULT',
    OUT type text, OUT id bigint, OUT contracted_vertices bigint[],
    OUT source bigint, OUT target bigint, OUT cost float8
) RETURNS SETOF record LANGUAGE sql VOLATILE STRICT COST 100000 BEGIN ATOMIC
    SELECT * FROM pgr_contraction(edges_sql,
        contraction_order => _pgc_argument(second, second, third, '{1,2}'::text)::bigint[],
        max_cycles => _pgc_argument(second, third, fourth, '1'::text)::int,
        forbidden_vertices => _pgc_argument(second, fourth, fifth, '{}'::text)::bigint[],
        directed => _pgc_argument(second, fifth, second, 'true'::text)::bool);
END;
COMMENT ON FUNCTION pgr_contraction(text, text, text, text, text) IS
'Either form of pgr_contraction, for arguments without types.';

CREATE FUNCTION pgr_contractionHierarchies(
    edges_sql text, second text, third text = 'DEFAULT',
    OUT type text, OUT id bigint, OUT contracted_vertices bigint[],
    OUT source bigint, OUT target bigint, OUT cost float8, OUT metric bigint, OUT vertex_order bigint
) RETURNS SETOF record LANGUAGE sql VOLATILE STRICT COST 100000 BEGIN ATOMIC
    SELECT * FROM pgr_contractionHierarchies(edges_sql,
        forbidden_vertices => _pgc_argument(second, second, third, '{}'::text)::bigint[],
        directed => _pgc_argument(second, third, second, 'true'::text)::bool);
END;
COMMENT ON FUNCTION pgr_contractionHierarchies(text, text, text) IS
'Either form of pgr_contractionHierarchies, for arguments without types.';

-- Telling a hierarchy's table from others.

-- PL/pgSQL keeps its plan, which takes a SQL function most of a millisecond in each statement.
-- The numbers are the oids of built-in types, which never change.
CREATE FUNCTION _pgc_is_hierarchy(relation oid) RETURNS bool
LANGUAGE plpgsql STABLE STRICT SET search_path = pg_catalog, pg_temp SET jit = off AS $$
BEGIN
    RETURN EXISTS (SELECT FROM pg_class WHERE oid = relation AND relkind = 'r')
        AND ARRAY(SELECT concat(attname, ' ', atttypid) FROM pg_attribute WHERE attrelid = relation) @> '{
            part 23, edges_sql 25, search_path 25, created_by 25, directed 16, vertices 20, edges 20,
            shortcuts 20, bytes 20, built_at 1184, build_time 1186, ch_data 17}';
END
$$;
COMMENT ON FUNCTION _pgc_is_hierarchy(oid) IS 'Internal: whether a table holds a hierarchy.';

-- The list of hierarchies.

-- A row security policy is its owner's code, so merely listing hierarchies must not run one.
CREATE FUNCTION _pgc_describe(relation oid) RETURNS TABLE (
    edges_sql text, directed bool, vertices bigint, edges bigint, shortcuts bigint, bytes bigint,
    built_at timestamptz, build_time interval
) LANGUAGE plpgsql STABLE STRICT ROWS 1 SET search_path = pg_catalog, pg_temp SET row_security = off
SET jit = off AS $$
BEGIN
    RETURN QUERY EXECUTE format(
        'SELECT edges_sql, directed, vertices, edges, shortcuts, bytes, built_at, build_time'
        ' FROM ONLY %s WHERE part = 0', relation::regclass);
EXCEPTION WHEN syntax_error_or_access_rule_violation THEN
    RETURN;  -- it is not the caller's to read, or was dropped a moment ago
END
$$;
COMMENT ON FUNCTION _pgc_describe(oid) IS 'Internal: the header row of a hierarchy.';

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

-- Creating, refreshing and dropping stored hierarchies.

CREATE FUNCTION _pgc_create(
    engine text, name text, edges_sql text, directed bool, measure text, customizable bool,
    restrictions_sql text, u_turn_cost float8, dead_end_cost float8[], opposites bool[], geometry text
) RETURNS TABLE (
    failure _pgc_failure, vertices bigint, edges bigint, shortcuts bigint, bytes bigint,
    build_time interval
) LANGUAGE plpython3u VOLATILE STRICT ROWS 1 AS $$
import sys
return sys.modules["pg_contraction " + engine].call(
    "lifecycle", "create",
    name, edges_sql, directed, measure, customizable, restrictions_sql, u_turn_cost,
    dead_end_cost, opposites, geometry)
$$;
COMMENT ON FUNCTION _pgc_create(text, text, text, bool, text, bool, text, float8, float8[], bool[], text) IS
'Internal: creates a hierarchy.';

CREATE FUNCTION _pgc_refresh(
    engine text, name text, keep_order bool
) RETURNS TABLE (
    failure _pgc_failure, vertices bigint, edges bigint, shortcuts bigint, bytes bigint,
    build_time interval
) LANGUAGE plpython3u VOLATILE STRICT ROWS 1 AS $$
import sys
return sys.modules["pg_contraction " + engine].call(
    "lifecycle", "refresh", name, keep_order)
$$;
COMMENT ON FUNCTION _pgc_refresh(text, text, bool) IS 'Internal: refreshes a hierarchy.';

CREATE FUNCTION _pgc_drop(
    engine text, name text, if_exists bool
) RETURNS TABLE (
    failure _pgc_failure, existed bool
) LANGUAGE plpython3u VOLATILE STRICT ROWS 1 AS $$
import sys
return sys.modules["pg_contraction " + engine].call(
    "lifecycle", "drop", name, if_exists)
$$;
COMMENT ON FUNCTION _pgc_drop(text, text, bool) IS 'Internal: drops a hierarchy.';

-- Not STRICT, since NULL leaves dead_end_cost and opposites unsaid. Any other NULL still gives NULL.
CREATE FUNCTION pgr_chCreate(
    name text, edges_sql text, directed bool = true, measure text = '', customizable bool = false,
    restrictions_sql text = '', u_turn_cost float8 = 'Infinity', dead_end_cost float8 = NULL,
    opposites bool = NULL, geometry text = '',
    OUT vertices bigint, OUT edges bigint, OUT shortcuts bigint, OUT bytes bigint,
    OUT build_time interval
) RETURNS record LANGUAGE sql VOLATILE COST 100000 BEGIN ATOMIC
    SELECT vertices, edges, shortcuts, bytes, build_time
    FROM _pgc_create(_pgc_engine(), name, edges_sql, directed, measure, customizable,
                     restrictions_sql, u_turn_cost, ARRAY[dead_end_cost], ARRAY[opposites], geometry);
END;
COMMENT ON FUNCTION pgr_chCreate(text, text, bool, text, bool, text, float8, float8, bool, text) IS
'Builds the hierarchy of an Edges SQL, and stores it in a new table of that name.';

-- Users' views and functions from earlier versions call these two, and so do their dumps. They must stay.
CREATE FUNCTION _pgc_create_0_2_0(
    name text, edges_sql text, directed bool = true, measure text = '', customizable bool = false,
    restrictions_sql text = '', u_turn_cost float8 = 'Infinity',
    OUT vertices bigint, OUT edges bigint, OUT shortcuts bigint, OUT bytes bigint,
    OUT build_time interval
) RETURNS record LANGUAGE sql VOLATILE STRICT COST 100000 BEGIN ATOMIC
    SELECT * FROM pgr_chCreate(name, edges_sql, directed, measure, customizable, restrictions_sql,
                               u_turn_cost, NULL::float8, NULL::bool, ''::text);
END;
COMMENT ON FUNCTION _pgc_create_0_2_0(text, text, bool, text, bool, text, float8) IS
'Internal: pgr_chCreate as version 0.2.0 declared it.';

CREATE FUNCTION _pgc_create_0_1_0(
    name text, edges_sql text, directed bool = true,
    OUT vertices bigint, OUT edges bigint, OUT shortcuts bigint, OUT bytes bigint,
    OUT build_time interval
) RETURNS record LANGUAGE sql VOLATILE STRICT COST 100000 BEGIN ATOMIC
    SELECT * FROM pgr_chCreate(name, edges_sql, directed, ''::text, false, ''::text,
                               'Infinity'::float8, NULL::float8, NULL::bool, ''::text);
END;
COMMENT ON FUNCTION _pgc_create_0_1_0(text, text, bool) IS
'Internal: pgr_chCreate as version 0.1.0 declared it.';

CREATE FUNCTION pgr_chRefresh(
    name text, keep_order bool = false,
    OUT vertices bigint, OUT edges bigint, OUT shortcuts bigint, OUT bytes bigint,
    OUT build_time interval
) RETURNS record LANGUAGE sql VOLATILE STRICT COST 100000 BEGIN ATOMIC
    SELECT vertices, edges, shortcuts, bytes, build_time
    FROM _pgc_refresh(_pgc_engine(), name, keep_order);
END;
COMMENT ON FUNCTION pgr_chRefresh(text, bool) IS
'Rebuilds a stored hierarchy from its remembered Edges SQL.';

CREATE FUNCTION pgr_chDrop(
    name text, if_exists bool = false
) RETURNS bool LANGUAGE sql VOLATILE STRICT BEGIN ATOMIC
    SELECT existed FROM _pgc_drop(_pgc_engine(), name, if_exists);
END;
COMMENT ON FUNCTION pgr_chDrop(text, bool) IS
'Drops a stored hierarchy, and returns whether there was one.';

-- The options of the stored hierarchies. An earlier release's table lacks some of their columns.

CREATE FUNCTION _pgc_options(relation regclass) RETURNS TABLE (
    format_version int, measure text, customizable bool, restrictions_sql text, u_turn_cost float8,
    dead_end_cost float8, opposites bool, geometry text, updated_edges bigint
) LANGUAGE plpgsql STABLE STRICT ROWS 1 SET search_path = pg_catalog, pg_temp SET row_security = off
SET jit = off AS $$
DECLARE
    options text := (
        SELECT string_agg(coalesce(attname::text, format('%L::%s', fallback, type)), ', ' ORDER BY place)
        FROM (VALUES
            (1, 'measure', 'text'::regtype, ''), (2, 'customizable', 'bool', 'false'),
            (3, 'restrictions_sql', 'text', ''), (4, 'u_turn_cost', 'float8', 'Infinity'),
            (5, 'dead_end_cost', 'float8', NULL), (6, 'opposites', 'bool', NULL),
            (7, 'geometry', 'text', '')
        ) AS wanted (place, name, type, fallback)
        LEFT JOIN pg_attribute ON (attrelid, attname, atttypid) = (relation, name, type));
BEGIN
    RETURN QUERY EXECUTE format(
        $query$ SELECT CASE WHEN octet_length(ch_data) > 12 THEN get_byte(ch_data, 12) END, %2$s,
            coalesce((SELECT max(edges) FROM ONLY %1$s WHERE part = 2147483647), 0)
        FROM ONLY %1$s WHERE part = 0 $query$,
        relation, options);
EXCEPTION WHEN syntax_error_or_access_rule_violation THEN
    RETURN;  -- it was dropped a moment ago
END
$$;
COMMENT ON FUNCTION _pgc_options(regclass) IS 'Internal: the options of a hierarchy.';

CREATE VIEW pgr_hierarchy_options AS
SELECT h.name, h.directed, o.measure, o.customizable, o.restrictions_sql, o.u_turn_cost,
    o.format_version, o.updated_edges
FROM pgr_hierarchies AS h, _pgc_options(pg_catalog.to_regclass(h.name)) AS o;
COMMENT ON VIEW pgr_hierarchy_options IS 'The options of the hierarchies that the caller may read.';

CREATE VIEW pgr_hierarchy_definitions AS
SELECT h.name, h.edges_sql, h.directed, o.measure, o.customizable, o.restrictions_sql, o.u_turn_cost,
    coalesce(o.dead_end_cost, o.u_turn_cost) AS dead_end_cost,
    coalesce(o.opposites, o.geometry <> ''::text) AS opposites, o.geometry
FROM pgr_hierarchies AS h, _pgc_options(pg_catalog.to_regclass(h.name)) AS o;
COMMENT ON VIEW pgr_hierarchy_definitions IS
'All arguments with which the hierarchies that the caller may read were created.';

-- Live costs on a customizable hierarchy.

CREATE FUNCTION _pgc_update_from_query(
    engine text, name text, changes_sql text
) RETURNS TABLE (
    failure _pgc_failure, edges bigint
) LANGUAGE plpython3u VOLATILE STRICT ROWS 1 AS $$
import sys
return sys.modules["pg_contraction " + engine].call(
    "updates", "from_query", name, changes_sql)
$$;
COMMENT ON FUNCTION _pgc_update_from_query(text, text, text) IS 'Internal: changes costs.';

CREATE FUNCTION _pgc_update_from_arrays(
    engine text, name text, ids bytea, costs bytea, reverse_costs bytea
) RETURNS TABLE (
    failure _pgc_failure, edges bigint
) LANGUAGE plpython3u VOLATILE STRICT ROWS 1 AS $$
import sys
return sys.modules["pg_contraction " + engine].call(
    "updates", "from_arrays", name, ids, costs, reverse_costs)
$$;
COMMENT ON FUNCTION _pgc_update_from_arrays(text, text, bytea, bytea, bytea) IS
'Internal: changes costs.';

CREATE FUNCTION pgr_chUpdate(name text, changes_sql text) RETURNS bigint
LANGUAGE sql VOLATILE STRICT COST 10000 BEGIN ATOMIC
    SELECT edges FROM _pgc_update_from_query(_pgc_engine(), name, changes_sql);
END;
COMMENT ON FUNCTION pgr_chUpdate(text, text) IS
'Gives edges of a customizable hierarchy the costs that a query returns, and counts them.';

-- Not STRICT: a trigger's array_agg over no rows is NULL, and no reverse costs must not mean no update.
CREATE FUNCTION pgr_chUpdate(name text, ids bigint[], costs float8[], reverse_costs float8[] = NULL)
RETURNS bigint LANGUAGE sql VOLATILE COST 10000 BEGIN ATOMIC
    SELECT edges
    FROM _pgc_update_from_arrays(_pgc_engine(), name, _pgc_bytes(coalesce(ids, '{}')),
        _pgc_bytes(coalesce(costs, '{}')), coalesce(_pgc_bytes(reverse_costs), ''));
END;
COMMENT ON FUNCTION pgr_chUpdate(text, bigint[], float8[], float8[]) IS
'Gives edges of a customizable hierarchy the costs in the arrays, and counts them.';

-- What all questions to a stored hierarchy share.
--
-- Each family has three layers. A PL/Python function returns batches of columns, a SQL function
-- unpacks them into rows, and the public forms bring their arguments into shape.
--
-- The two SQL layers are not STRICT or VOLATILE, so that the planner inlines them and no rows are
-- stored; NULL still gives no rows. The PL/Python function stands in FROM. A function scan keeps its
-- rows until an argument changes, so a plan that reads the result again does not search again.
-- The planner expects 10 rows from each batch, and so ROWS there is a tenth of the family's.
--
-- No body has a join, which would cost each call a JIT compilation under enable_nestloop = off.
-- As a subquery, _pgc_engine() runs once in a LATERAL join and not for each row. Unpacking is most of
-- a call's time, so a batch whose rows share their start or their end gives that just once.

CREATE FUNCTION _pgc_read_combinations(engine text, combinations_sql text)
RETURNS TABLE (failure _pgc_failure, columns bytea) LANGUAGE plpython3u VOLATILE STRICT ROWS 1 AS $$
import sys
return sys.modules["pg_contraction " + engine].call("side_queries", "combinations", combinations_sql)
$$;
COMMENT ON FUNCTION _pgc_read_combinations(text, text) IS 'Internal: reads a Combinations SQL.';

-- It says STABLE so that the calls that it is an argument of can be inlined. It ends up as an
-- argument of a function scan, which the planner does not evaluate.
CREATE FUNCTION _pgc_combinations(combinations_sql text) RETURNS bytea
LANGUAGE sql STABLE STRICT COST 10000 BEGIN ATOMIC
    SELECT columns FROM _pgc_read_combinations(_pgc_engine(), combinations_sql);
END;
COMMENT ON FUNCTION _pgc_combinations(text) IS 'Internal: the columns of a Combinations SQL.';

-- Other costs and points, for one question.

CREATE FUNCTION _pgc_with(
    engine text, name text, costs_sql text, points_sql text, driving_side text, is_short_form bool,
    OUT failure _pgc_failure, OUT value text
) LANGUAGE plpython3u VOLATILE STRICT AS $$
import sys
return next(sys.modules["pg_contraction " + engine].call(
    "with_extras", "make", name, costs_sql, points_sql, driving_side, is_short_form))
$$;
COMMENT ON FUNCTION _pgc_with(text, text, text, text, text, bool) IS
'Internal: reads costs and points.';

-- VOLATILE, since it runs the user's SQL, which the planner must not.
CREATE FUNCTION pgr_chWith(
    name text, costs_sql text = '', points_sql text = '', driving_side text = 'b'
) RETURNS text LANGUAGE sql VOLATILE COST 10000 BEGIN ATOMIC
    SELECT (_pgc_with(_pgc_engine(), name, costs_sql, points_sql, driving_side, false)).value;
END;
COMMENT ON FUNCTION pgr_chWith(text, text, text, text) IS
'Returns what every question takes in place of a name, to answer with other costs or with points.';

-- STABLE for the reason that _pgc_combinations is. Here an empty Points SQL is a mistake.
CREATE FUNCTION _pgc_with_points(name text, points_sql text, driving_side text) RETURNS text
LANGUAGE sql STABLE STRICT COST 10000 BEGIN ATOMIC
    SELECT value FROM _pgc_with(
        _pgc_engine(), name, ''::text, coalesce(nullif(points_sql, ''), ' '), driving_side, true);
END;
COMMENT ON FUNCTION _pgc_with_points(text, text, text) IS 'Internal: pgr_chWith for its short forms.';

-- Shortest paths on a stored hierarchy.

-- The name comes late, so that an id which was taken for a Combinations SQL fails first, with its hint.
CREATE FUNCTION _pgc_path_batches(
    engine text, starts bytea, ends bytea, name text, details bool
) RETURNS TABLE (
    failure _pgc_failure, seq bytea, path_seq bytea, start_vid bytea, end_vid bytea, node bytea,
    edge bytea, cost bytea, agg_cost bytea, only_start bigint, only_end bigint
) LANGUAGE plpython3u STABLE STRICT ROWS 30 COST 10000
-- Part of each question's declaration: the settings that the adapter's planning.py explains.
SET jit = off SET plan_cache_mode = auto
SET enable_indexscan = on SET enable_seqscan = off SET enable_bitmapscan = off

AS $$
import sys
return sys.modules["pg_contraction " + engine].call(
    "routing", "paths", name, starts, ends, details)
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

-- One route through several vertices.

CREATE FUNCTION _pgc_via_batches(
    engine text, name text, stops bytea, is_strict bool
) RETURNS TABLE (
    failure _pgc_failure, seq bytea, path_id bytea, path_seq bytea, start_vid bytea, end_vid bytea,
    node bytea, edge bytea, cost bytea, agg_cost bytea, route_agg_cost bytea
) LANGUAGE plpython3u STABLE STRICT ROWS 100 COST 10000
-- Part of each question's declaration: the settings that the adapter's planning.py explains.
SET jit = off SET plan_cache_mode = auto
SET enable_indexscan = on SET enable_seqscan = off SET enable_bitmapscan = off

AS $$
import sys
return sys.modules["pg_contraction " + engine].call(
    "routing", "via", name, stops, is_strict)
$$;
COMMENT ON FUNCTION _pgc_via_batches(text, text, bytea, bool) IS
'Internal: routes through several vertices.';

CREATE FUNCTION pgr_chDijkstraVia(
    name text, via_vids bigint[], strict bool = false,
    OUT seq int, OUT path_id int, OUT path_seq int, OUT start_vid bigint, OUT end_vid bigint,
    OUT node bigint, OUT edge bigint, OUT cost float8, OUT agg_cost float8, OUT route_agg_cost float8
) RETURNS SETOF record LANGUAGE sql STABLE ROWS 1000 COST 10000 BEGIN ATOMIC
    SELECT pg_catalog.unnest(_pgc_ints(seq))::int,
        pg_catalog.unnest(_pgc_ints(path_id))::int,
        pg_catalog.unnest(_pgc_ints(path_seq))::int,
        pg_catalog.unnest(_pgc_ints(start_vid)),
        pg_catalog.unnest(_pgc_ints(end_vid)),
        pg_catalog.unnest(_pgc_ints(node)),
        pg_catalog.unnest(_pgc_ints(edge)),
        pg_catalog.unnest(_pgc_floats(cost)),
        pg_catalog.unnest(_pgc_floats(agg_cost)),
        pg_catalog.unnest(_pgc_floats(route_agg_cost))
    FROM _pgc_via_batches((SELECT _pgc_engine()), name, _pgc_bytes(via_vids), $3);
END;
COMMENT ON FUNCTION pgr_chDijkstraVia(text, bigint[], bool) IS
'A route on a stored hierarchy through the given vertices, in their order.';

-- The costs of shortest paths on a stored hierarchy, and their measures.

CREATE FUNCTION _pgc_total_batches(
    engine text, starts bytea, ends bytea, name text, has_measure bool
) RETURNS TABLE (
    failure _pgc_failure, start_vid bytea, end_vid bytea, agg_cost bytea, agg_measure bytea,
    only_start bigint, only_end bigint
) LANGUAGE plpython3u STABLE STRICT ROWS 100 COST 10000
-- Part of each question's declaration: the settings that the adapter's planning.py explains.
SET jit = off SET plan_cache_mode = auto
SET enable_indexscan = on SET enable_seqscan = off SET enable_bitmapscan = off

AS $$
import sys
return sys.modules["pg_contraction " + engine].call(
    "routing", "totals", name, starts, ends, has_measure)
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
-- Part of each question's declaration: the settings that the adapter's planning.py explains.
SET jit = off SET plan_cache_mode = auto
SET enable_indexscan = on SET enable_seqscan = off SET enable_bitmapscan = off

AS $$
import sys
return next(sys.modules["pg_contraction " + engine].call(
    "routing", "one_cost", name, start_vid, end_vid))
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

-- Paths, costs and measures between points on edges: short forms of pgr_chWith.

CREATE FUNCTION pgr_chWithPoints(
    name text, points_sql text, start_vid bigint, end_vid bigint, driving_side text = 'b',
    details bool = false,
    OUT seq int, OUT path_seq int, OUT start_vid bigint, OUT end_vid bigint,
    OUT node bigint, OUT edge bigint, OUT cost float8, OUT agg_cost float8
) RETURNS SETOF record LANGUAGE sql STABLE ROWS 300 COST 10000 BEGIN ATOMIC
    SELECT * FROM _pgc_paths(_pgc_with_points(name, points_sql, driving_side),
                             int8send(start_vid), int8send(end_vid), details);
END;
COMMENT ON FUNCTION pgr_chWithPoints(text, text, bigint, bigint, text, bool) IS
'Shortest paths between points and vertices on a stored hierarchy, one to one.';

CREATE FUNCTION pgr_chWithPoints(
    name text, points_sql text, start_vid bigint, end_vids bigint[], driving_side text = 'b',
    details bool = false,
    OUT seq int, OUT path_seq int, OUT start_vid bigint, OUT end_vid bigint,
    OUT node bigint, OUT edge bigint, OUT cost float8, OUT agg_cost float8
) RETURNS SETOF record LANGUAGE sql STABLE ROWS 300 COST 10000 BEGIN ATOMIC
    SELECT * FROM _pgc_paths(_pgc_with_points(name, points_sql, driving_side),
                             int8send(start_vid), _pgc_bytes(end_vids), details);
END;
COMMENT ON FUNCTION pgr_chWithPoints(text, text, bigint, bigint[], text, bool) IS
'Shortest paths between points and vertices on a stored hierarchy, one to many.';

CREATE FUNCTION pgr_chWithPoints(
    name text, points_sql text, start_vids bigint[], end_vid bigint, driving_side text = 'b',
    details bool = false,
    OUT seq int, OUT path_seq int, OUT start_vid bigint, OUT end_vid bigint,
    OUT node bigint, OUT edge bigint, OUT cost float8, OUT agg_cost float8
) RETURNS SETOF record LANGUAGE sql STABLE ROWS 300 COST 10000 BEGIN ATOMIC
    SELECT * FROM _pgc_paths(_pgc_with_points(name, points_sql, driving_side),
                             _pgc_bytes(start_vids), int8send(end_vid), details);
END;
COMMENT ON FUNCTION pgr_chWithPoints(text, text, bigint[], bigint, text, bool) IS
'Shortest paths between points and vertices on a stored hierarchy, many to one.';

CREATE FUNCTION pgr_chWithPoints(
    name text, points_sql text, start_vids bigint[], end_vids bigint[], driving_side text = 'b',
    details bool = false,
    OUT seq int, OUT path_seq int, OUT start_vid bigint, OUT end_vid bigint,
    OUT node bigint, OUT edge bigint, OUT cost float8, OUT agg_cost float8
) RETURNS SETOF record LANGUAGE sql STABLE ROWS 300 COST 10000 BEGIN ATOMIC
    SELECT * FROM _pgc_paths(_pgc_with_points(name, points_sql, driving_side),
                             _pgc_bytes(start_vids), _pgc_bytes(end_vids), details);
END;
COMMENT ON FUNCTION pgr_chWithPoints(text, text, bigint[], bigint[], text, bool) IS
'Shortest paths between points and vertices on a stored hierarchy, many to many.';

CREATE FUNCTION pgr_chWithPoints(
    name text, points_sql text, combinations_sql text, driving_side text = 'b',
    details bool = false,
    OUT seq int, OUT path_seq int, OUT start_vid bigint, OUT end_vid bigint,
    OUT node bigint, OUT edge bigint, OUT cost float8, OUT agg_cost float8
) RETURNS SETOF record LANGUAGE sql STABLE ROWS 300 COST 10000 BEGIN ATOMIC
    SELECT * FROM _pgc_paths(_pgc_with_points(name, points_sql, driving_side),
                             _pgc_combinations(combinations_sql), ''::bytea, details);
END;
COMMENT ON FUNCTION pgr_chWithPoints(text, text, text, text, bool) IS
'Shortest paths between points and vertices on a stored hierarchy, for each source and target of a query.';

CREATE FUNCTION pgr_chWithPointsCost(
    name text, points_sql text, start_vid bigint, end_vid bigint, driving_side text = 'b',
    OUT start_vid bigint, OUT end_vid bigint, OUT agg_cost float8
) RETURNS SETOF record LANGUAGE sql STABLE ROWS 1 COST 10000 BEGIN ATOMIC
    SELECT * FROM pgr_chDijkstraCost(
        _pgc_with_points(name, points_sql, driving_side), start_vid, end_vid);
END;
COMMENT ON FUNCTION pgr_chWithPointsCost(text, text, bigint, bigint, text) IS
'Shortest path costs between points and vertices on a stored hierarchy, one to one.';

CREATE FUNCTION pgr_chWithPointsCost(
    name text, points_sql text, start_vid bigint, end_vids bigint[], driving_side text = 'b',
    OUT start_vid bigint, OUT end_vid bigint, OUT agg_cost float8
) RETURNS SETOF record LANGUAGE sql STABLE ROWS 1000 COST 10000 BEGIN ATOMIC
    SELECT * FROM pgr_chDijkstraCost(
        _pgc_with_points(name, points_sql, driving_side), start_vid, end_vids);
END;
COMMENT ON FUNCTION pgr_chWithPointsCost(text, text, bigint, bigint[], text) IS
'Shortest path costs between points and vertices on a stored hierarchy, one to many.';

CREATE FUNCTION pgr_chWithPointsCost(
    name text, points_sql text, start_vids bigint[], end_vid bigint, driving_side text = 'b',
    OUT start_vid bigint, OUT end_vid bigint, OUT agg_cost float8
) RETURNS SETOF record LANGUAGE sql STABLE ROWS 1000 COST 10000 BEGIN ATOMIC
    SELECT * FROM pgr_chDijkstraCost(
        _pgc_with_points(name, points_sql, driving_side), start_vids, end_vid);
END;
COMMENT ON FUNCTION pgr_chWithPointsCost(text, text, bigint[], bigint, text) IS
'Shortest path costs between points and vertices on a stored hierarchy, many to one.';

CREATE FUNCTION pgr_chWithPointsCost(
    name text, points_sql text, start_vids bigint[], end_vids bigint[], driving_side text = 'b',
    OUT start_vid bigint, OUT end_vid bigint, OUT agg_cost float8
) RETURNS SETOF record LANGUAGE sql STABLE ROWS 1000 COST 10000 BEGIN ATOMIC
    SELECT * FROM pgr_chDijkstraCost(
        _pgc_with_points(name, points_sql, driving_side), start_vids, end_vids);
END;
COMMENT ON FUNCTION pgr_chWithPointsCost(text, text, bigint[], bigint[], text) IS
'Shortest path costs between points and vertices on a stored hierarchy, many to many.';

CREATE FUNCTION pgr_chWithPointsCost(
    name text, points_sql text, combinations_sql text, driving_side text = 'b',
    OUT start_vid bigint, OUT end_vid bigint, OUT agg_cost float8
) RETURNS SETOF record LANGUAGE sql STABLE ROWS 1000 COST 10000 BEGIN ATOMIC
    SELECT * FROM pgr_chDijkstraCost(
        _pgc_with_points(name, points_sql, driving_side), combinations_sql);
END;
COMMENT ON FUNCTION pgr_chWithPointsCost(text, text, text, text) IS
'Shortest path costs between points and vertices on a stored hierarchy, for each source and target of a query.';

CREATE FUNCTION pgr_chWithPointsMeasure(
    name text, points_sql text, start_vid bigint, end_vid bigint, driving_side text = 'b',
    OUT start_vid bigint, OUT end_vid bigint, OUT agg_cost float8, OUT agg_measure float8
) RETURNS SETOF record LANGUAGE sql STABLE ROWS 1 COST 10000 BEGIN ATOMIC
    SELECT * FROM pgr_chDijkstraMeasure(
        _pgc_with_points(name, points_sql, driving_side), start_vid, end_vid);
END;
COMMENT ON FUNCTION pgr_chWithPointsMeasure(text, text, bigint, bigint, text) IS
'Costs and measures of shortest paths between points and vertices on a stored hierarchy, one to one.';

CREATE FUNCTION pgr_chWithPointsMeasure(
    name text, points_sql text, start_vid bigint, end_vids bigint[], driving_side text = 'b',
    OUT start_vid bigint, OUT end_vid bigint, OUT agg_cost float8, OUT agg_measure float8
) RETURNS SETOF record LANGUAGE sql STABLE ROWS 1000 COST 10000 BEGIN ATOMIC
    SELECT * FROM pgr_chDijkstraMeasure(
        _pgc_with_points(name, points_sql, driving_side), start_vid, end_vids);
END;
COMMENT ON FUNCTION pgr_chWithPointsMeasure(text, text, bigint, bigint[], text) IS
'Costs and measures of shortest paths between points and vertices on a stored hierarchy, one to many.';

CREATE FUNCTION pgr_chWithPointsMeasure(
    name text, points_sql text, start_vids bigint[], end_vid bigint, driving_side text = 'b',
    OUT start_vid bigint, OUT end_vid bigint, OUT agg_cost float8, OUT agg_measure float8
) RETURNS SETOF record LANGUAGE sql STABLE ROWS 1000 COST 10000 BEGIN ATOMIC
    SELECT * FROM pgr_chDijkstraMeasure(
        _pgc_with_points(name, points_sql, driving_side), start_vids, end_vid);
END;
COMMENT ON FUNCTION pgr_chWithPointsMeasure(text, text, bigint[], bigint, text) IS
'Costs and measures of shortest paths between points and vertices on a stored hierarchy, many to one.';

CREATE FUNCTION pgr_chWithPointsMeasure(
    name text, points_sql text, start_vids bigint[], end_vids bigint[], driving_side text = 'b',
    OUT start_vid bigint, OUT end_vid bigint, OUT agg_cost float8, OUT agg_measure float8
) RETURNS SETOF record LANGUAGE sql STABLE ROWS 1000 COST 10000 BEGIN ATOMIC
    SELECT * FROM pgr_chDijkstraMeasure(
        _pgc_with_points(name, points_sql, driving_side), start_vids, end_vids);
END;
COMMENT ON FUNCTION pgr_chWithPointsMeasure(text, text, bigint[], bigint[], text) IS
'Costs and measures of shortest paths between points and vertices on a stored hierarchy, many to many.';

CREATE FUNCTION pgr_chWithPointsMeasure(
    name text, points_sql text, combinations_sql text, driving_side text = 'b',
    OUT start_vid bigint, OUT end_vid bigint, OUT agg_cost float8, OUT agg_measure float8
) RETURNS SETOF record LANGUAGE sql STABLE ROWS 1000 COST 10000 BEGIN ATOMIC
    SELECT * FROM pgr_chDijkstraMeasure(
        _pgc_with_points(name, points_sql, driving_side), combinations_sql);
END;
COMMENT ON FUNCTION pgr_chWithPointsMeasure(text, text, text, text) IS
'Costs and measures of shortest paths between points and vertices on a stored hierarchy, for each source and target of a query.';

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
CREATE FUNCTION _pgc_cost_array(
    engine text, name text, starts bytea, ends bytea,
    OUT failure _pgc_failure, OUT costs bytea
) LANGUAGE plpython3u STABLE STRICT COST 10000
-- Part of each question's declaration: the settings that the adapter's planning.py explains.
SET jit = off SET plan_cache_mode = auto
SET enable_indexscan = on SET enable_seqscan = off SET enable_bitmapscan = off

AS $$
import sys
return next(sys.modules["pg_contraction " + engine].call(
    "routing", "cost_array", name, starts, ends))
$$;
COMMENT ON FUNCTION _pgc_cost_array(text, text, bytea, bytea) IS
'Internal: a matrix of costs as bytes.';

-- The planner would call a STABLE function to estimate a condition on its result. These two are
-- inlined all the same, so the search sees the statement's snapshot.
CREATE FUNCTION pgr_chCostArray(name text, start_vids bigint[], end_vids bigint[]) RETURNS float8[][]
LANGUAGE sql VOLATILE COST 10000 BEGIN ATOMIC
    SELECT _pgc_matrix(
        (_pgc_cost_array(_pgc_engine(), name, _pgc_bytes(start_vids), _pgc_bytes(end_vids))).costs);
END;
COMMENT ON FUNCTION pgr_chCostArray(text, bigint[], bigint[]) IS
'The costs from each start to each end on a stored hierarchy, as an array in the order given.';

CREATE FUNCTION pgr_chCostArray(name text, start_vids bigint[]) RETURNS float8[][]
LANGUAGE sql VOLATILE COST 10000 BEGIN ATOMIC
    SELECT _pgc_matrix((_pgc_cost_array(_pgc_engine(), name, _pgc_bytes(start_vids), ''::bytea)).costs);
END;
COMMENT ON FUNCTION pgr_chCostArray(text, bigint[]) IS
'The costs between all the given vertices on a stored hierarchy, as an array in the order given.';

-- What lies within reach of a vertex.

CREATE FUNCTION _pgc_reach_batches(
    engine text, name text, roots bytea, distance float8, equicost bool, reverse bool
) RETURNS TABLE (
    failure _pgc_failure, seq bytea, depth bytea, start_vid bytea, pred bytea, node bytea, edge bytea,
    cost bytea, agg_cost bytea, only_start bigint
) LANGUAGE plpython3u STABLE STRICT ROWS 100 COST 50000
-- Part of each question's declaration: the settings that the adapter's planning.py explains.
SET jit = off SET plan_cache_mode = auto
SET enable_indexscan = on SET enable_seqscan = off SET enable_bitmapscan = off

AS $$
import sys
return sys.modules["pg_contraction " + engine].call(
    "routing", "reach", name, roots, distance, equicost, reverse)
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

-- What is nearest to a vertex.

CREATE FUNCTION _pgc_nearest_batches(
    engine text, name text, starts bytea, ends bytea, k int, max_cost float8, reverse bool
) RETURNS TABLE (
    failure _pgc_failure, start_vid bytea, end_vid bytea, agg_cost bytea, rank bytea
) LANGUAGE plpython3u STABLE STRICT ROWS 100 COST 10000
-- Part of each question's declaration: the settings that the adapter's planning.py explains.
SET jit = off SET plan_cache_mode = auto
SET enable_indexscan = on SET enable_seqscan = off SET enable_bitmapscan = off

AS $$
import sys
return sys.modules["pg_contraction " + engine].call(
    "routing", "nearest", name, starts, ends, k, max_cost, reverse)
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

-- Putting places on the nearest edges.

CREATE FUNCTION _pgc_read_places(engine text, places_sql text)
RETURNS TABLE (failure _pgc_failure, columns bytea) LANGUAGE plpython3u VOLATILE STRICT ROWS 1 AS $$
import sys
return sys.modules["pg_contraction " + engine].call("side_queries", "places", places_sql)
$$;
COMMENT ON FUNCTION _pgc_read_places(text, text) IS 'Internal: reads a Places SQL.';

-- STABLE for the reason that _pgc_combinations is.
CREATE FUNCTION _pgc_places(places_sql text) RETURNS bytea
LANGUAGE sql STABLE STRICT COST 10000 BEGIN ATOMIC
    SELECT columns FROM _pgc_read_places(_pgc_engine(), places_sql);
END;
COMMENT ON FUNCTION _pgc_places(text) IS 'Internal: the columns of a Places SQL.';

CREATE FUNCTION _pgc_snap_batches(
    engine text, name text, places bytea, max_distance float8
) RETURNS TABLE (
    failure _pgc_failure, pid bytea, edge_id bytea, fraction bytea, side bytea, distance bytea
) LANGUAGE plpython3u STABLE STRICT ROWS 100 COST 10000
-- Part of each question's declaration: the settings that the adapter's planning.py explains.
SET jit = off SET plan_cache_mode = auto
SET enable_indexscan = on SET enable_seqscan = off SET enable_bitmapscan = off

AS $$
import sys
return sys.modules["pg_contraction " + engine].call("places", "snap", name, places, max_distance)
$$;
COMMENT ON FUNCTION _pgc_snap_batches(text, text, bytea, float8) IS 'Internal: snaps places.';

CREATE FUNCTION pgr_chSnap(
    name text, places_sql text, max_distance float8 = 1000,
    OUT pid bigint, OUT edge_id bigint, OUT fraction float8, OUT side text, OUT distance float8
) RETURNS SETOF record LANGUAGE sql STABLE ROWS 1000 COST 10000 BEGIN ATOMIC
    SELECT pg_catalog.unnest(_pgc_ints(pid)),
        pg_catalog.unnest(_pgc_ints(edge_id)),
        pg_catalog.unnest(_pgc_floats(fraction)),
        pg_catalog.chr(pg_catalog.unnest(_pgc_ints(side))::int),
        pg_catalog.unnest(_pgc_floats(distance))
    FROM _pgc_snap_batches((SELECT _pgc_engine()), name, _pgc_places(places_sql), max_distance);
END;
COMMENT ON FUNCTION pgr_chSnap(text, text, float8) IS
'The nearest point of an open edge for each place of a query, as the rows of a Points SQL.';

-- Routes as one row for each leg, with its line.

-- Places come as array_send gives them, and ids as _pgc_bytes does.
CREATE FUNCTION _pgc_legs(
    engine text, name text, stops bytea, are_places bool, driving_side text, keep_direction bool,
    max_distance float8
) RETURNS TABLE (
    failure _pgc_failure, leg int, agg_cost float8, agg_measure float8, edges bytea, line bytea
) LANGUAGE plpython3u STABLE STRICT ROWS 10 COST 10000
-- Part of each question's declaration: the settings that the adapter's planning.py explains.
SET jit = off SET plan_cache_mode = auto
SET enable_indexscan = on SET enable_seqscan = off SET enable_bitmapscan = off

AS $$
import sys
return sys.modules["pg_contraction " + engine].call(
    "places", "route", name, stops, are_places, driving_side, keep_direction, max_distance)
$$;
COMMENT ON FUNCTION _pgc_legs(text, text, bytea, bool, text, bool, float8) IS 'Internal: finds legs.';

CREATE FUNCTION _pgc_route(
    name text, stops bytea, are_places bool, driving_side text, keep_direction bool, max_distance float8,
    OUT leg int, OUT agg_cost float8, OUT agg_measure float8, OUT edges bigint[], OUT line bytea
) RETURNS SETOF record LANGUAGE sql STABLE ROWS 10 COST 10000 BEGIN ATOMIC
    SELECT leg, agg_cost, agg_measure, _pgc_ints(edges), line
    FROM _pgc_legs(
        (SELECT _pgc_engine()), name, stops, are_places, driving_side, keep_direction, max_distance);
END;
COMMENT ON FUNCTION _pgc_route(text, bytea, bool, text, bool, float8) IS 'Internal: the rows of a route.';

CREATE FUNCTION pgr_chRoute(
    name text, start bytea, "end" bytea, driving_side text = 'b', keep_direction bool = false,
    max_distance float8 = 1000,
    OUT leg int, OUT agg_cost float8, OUT agg_measure float8, OUT edges bigint[], OUT line bytea
) RETURNS SETOF record LANGUAGE sql STABLE ROWS 1 COST 10000 BEGIN ATOMIC
    SELECT * FROM _pgc_route(
        name, CASE WHEN start IS NOT NULL AND "end" IS NOT NULL THEN pg_catalog.array_send(ARRAY[start, "end"]) END,
        true, driving_side, keep_direction, max_distance) LIMIT 1;
END;
COMMENT ON FUNCTION pgr_chRoute(text, bytea, bytea, text, bool, float8) IS
'The route between two places on a stored hierarchy, with its line.';

CREATE FUNCTION pgr_chRoute(
    name text, stops bytea[], driving_side text = 'b', keep_direction bool = false,
    max_distance float8 = 1000,
    OUT leg int, OUT agg_cost float8, OUT agg_measure float8, OUT edges bigint[], OUT line bytea
) RETURNS SETOF record LANGUAGE sql STABLE ROWS 10 COST 10000 BEGIN ATOMIC
    SELECT * FROM _pgc_route(
        name, pg_catalog.array_send(stops), true, driving_side, keep_direction, max_distance);
END;
COMMENT ON FUNCTION pgr_chRoute(text, bytea[], text, bool, float8) IS
'The route through some places on a stored hierarchy, with a line for each leg.';

CREATE FUNCTION pgr_chRoute(
    name text, start bigint, "end" bigint, driving_side text = 'b', keep_direction bool = false,
    max_distance float8 = 1000,
    OUT leg int, OUT agg_cost float8, OUT agg_measure float8, OUT edges bigint[], OUT line bytea
) RETURNS SETOF record LANGUAGE sql STABLE ROWS 1 COST 10000 BEGIN ATOMIC
    SELECT * FROM _pgc_route(
        name, CASE WHEN start IS NOT NULL AND "end" IS NOT NULL THEN _pgc_bytes(ARRAY[start, "end"]) END,
        false, driving_side, keep_direction, max_distance) LIMIT 1;
END;
COMMENT ON FUNCTION pgr_chRoute(text, bigint, bigint, text, bool, float8) IS
'The route between two vertices or points on a stored hierarchy, with its line.';

CREATE FUNCTION pgr_chRoute(
    name text, stops bigint[], driving_side text = 'b', keep_direction bool = false,
    max_distance float8 = 1000,
    OUT leg int, OUT agg_cost float8, OUT agg_measure float8, OUT edges bigint[], OUT line bytea
) RETURNS SETOF record LANGUAGE sql STABLE ROWS 10 COST 10000 BEGIN ATOMIC
    SELECT * FROM _pgc_route(name, _pgc_bytes(stops), false, driving_side, keep_direction, max_distance);
END;
COMMENT ON FUNCTION pgr_chRoute(text, bigint[], text, bool, float8) IS
'The route through some vertices or points on a stored hierarchy, with a line for each leg.';

-- The stretches of edges that can be driven within a distance.

-- The roots come as the stops of _pgc_legs do.
CREATE FUNCTION _pgc_stretch_batches(
    engine text, name text, roots bytea, are_places bool, distance float8, equicost bool, reverse bool,
    max_distance float8
) RETURNS TABLE (
    failure _pgc_failure, start_vid bytea, edge bytea, from_fraction bytea, to_fraction bytea,
    from_cost bytea, to_cost bytea, line bytea, line_starts bytea, line_sizes bytea
) LANGUAGE plpython3u STABLE STRICT ROWS 100 COST 50000
-- Part of each question's declaration: the settings that the adapter's planning.py explains.
SET jit = off SET plan_cache_mode = auto
SET enable_indexscan = on SET enable_seqscan = off SET enable_bitmapscan = off

AS $$
import sys
return sys.modules["pg_contraction " + engine].call(
    "places", "reached_edges", name, roots, are_places, distance, equicost, reverse, max_distance)
$$;
COMMENT ON FUNCTION _pgc_stretch_batches(text, text, bytea, bool, float8, bool, bool, float8) IS
'Internal: finds stretches.';

CREATE FUNCTION _pgc_stretches(
    name text, roots bytea, are_places bool, distance float8, equicost bool, reverse bool,
    max_distance float8,
    OUT start_vid bigint, OUT edge bigint, OUT from_fraction float8, OUT to_fraction float8,
    OUT from_cost float8, OUT to_cost float8, OUT line bytea
) RETURNS SETOF record LANGUAGE sql STABLE ROWS 1000 COST 50000 BEGIN ATOMIC
    SELECT pg_catalog.unnest(_pgc_ints(start_vid)),
        pg_catalog.unnest(_pgc_ints(edge)),
        pg_catalog.unnest(_pgc_floats(from_fraction)),
        pg_catalog.unnest(_pgc_floats(to_fraction)),
        pg_catalog.unnest(_pgc_floats(from_cost)),
        pg_catalog.unnest(_pgc_floats(to_cost)),
        pg_catalog.substr(line, pg_catalog.unnest(_pgc_ints(line_starts))::int,
                          pg_catalog.unnest(_pgc_ints(line_sizes))::int)
    FROM _pgc_stretch_batches(
        (SELECT _pgc_engine()), name, roots, are_places, distance, equicost, reverse, max_distance);
END;
COMMENT ON FUNCTION _pgc_stretches(text, bytea, bool, float8, bool, bool, float8) IS
'Internal: the rows of stretches.';

CREATE FUNCTION pgr_chReachedEdges(
    name text, root bytea, distance float8, equicost bool = false, reverse bool = false,
    max_distance float8 = 1000,
    OUT start_vid bigint, OUT edge bigint, OUT from_fraction float8, OUT to_fraction float8,
    OUT from_cost float8, OUT to_cost float8, OUT line bytea
) RETURNS SETOF record LANGUAGE sql STABLE ROWS 1000 COST 50000 BEGIN ATOMIC
    SELECT * FROM _pgc_stretches(
        name, CASE WHEN root IS NOT NULL THEN pg_catalog.array_send(ARRAY[root]) END, true,
        distance, equicost, reverse, max_distance);
END;
COMMENT ON FUNCTION pgr_chReachedEdges(text, bytea, float8, bool, bool, float8) IS
'The stretches of edges within a distance of a place on a stored hierarchy, with their lines.';

CREATE FUNCTION pgr_chReachedEdges(
    name text, roots bytea[], distance float8, equicost bool = false, reverse bool = false,
    max_distance float8 = 1000,
    OUT start_vid bigint, OUT edge bigint, OUT from_fraction float8, OUT to_fraction float8,
    OUT from_cost float8, OUT to_cost float8, OUT line bytea
) RETURNS SETOF record LANGUAGE sql STABLE ROWS 1000 COST 50000 BEGIN ATOMIC
    SELECT * FROM _pgc_stretches(
        name, pg_catalog.array_send(roots), true,
        distance, equicost, reverse, max_distance);
END;
COMMENT ON FUNCTION pgr_chReachedEdges(text, bytea[], float8, bool, bool, float8) IS
'The stretches of edges within a distance of each place on a stored hierarchy, with their lines.';

CREATE FUNCTION pgr_chReachedEdges(
    name text, root bigint, distance float8, equicost bool = false, reverse bool = false,
    max_distance float8 = 1000,
    OUT start_vid bigint, OUT edge bigint, OUT from_fraction float8, OUT to_fraction float8,
    OUT from_cost float8, OUT to_cost float8, OUT line bytea
) RETURNS SETOF record LANGUAGE sql STABLE ROWS 1000 COST 50000 BEGIN ATOMIC
    SELECT * FROM _pgc_stretches(
        name, int8send(root), false,
        distance, equicost, reverse, max_distance);
END;
COMMENT ON FUNCTION pgr_chReachedEdges(text, bigint, float8, bool, bool, float8) IS
'The stretches of edges within a distance of a vertex or a point on a stored hierarchy, with their lines.';

CREATE FUNCTION pgr_chReachedEdges(
    name text, roots bigint[], distance float8, equicost bool = false, reverse bool = false,
    max_distance float8 = 1000,
    OUT start_vid bigint, OUT edge bigint, OUT from_fraction float8, OUT to_fraction float8,
    OUT from_cost float8, OUT to_cost float8, OUT line bytea
) RETURNS SETOF record LANGUAGE sql STABLE ROWS 1000 COST 50000 BEGIN ATOMIC
    SELECT * FROM _pgc_stretches(
        name, _pgc_bytes(roots), false,
        distance, equicost, reverse, max_distance);
END;
COMMENT ON FUNCTION pgr_chReachedEdges(text, bigint[], float8, bool, bool, float8) IS
'The stretches of edges within a distance of each vertex or point on a stored hierarchy, with their lines.';

-- Edges from raw lines. The layers are those of a question, so that the rows are not stored.

CREATE FUNCTION _pgc_link_batches(
    engine text, lines_sql text, tolerance float8, split bool
) RETURNS TABLE (
    failure _pgc_failure, id bytea, line_id bytea, source bytea, target bytea, from_fraction bytea,
    to_fraction bytea, length bytea, line bytea, line_starts bytea, line_sizes bytea
) LANGUAGE plpython3u VOLATILE STRICT ROWS 100 COST 100000 AS $$
import sys
return sys.modules["pg_contraction " + engine].call("lines", "linked", lines_sql, tolerance, split)
$$;
COMMENT ON FUNCTION _pgc_link_batches(text, text, float8, bool) IS 'Internal: links lines.';

CREATE FUNCTION pgr_linkedEdges(
    lines_sql text, tolerance float8 = 0, split bool = false,
    OUT id bigint, OUT line_id bigint, OUT source bigint, OUT target bigint, OUT from_fraction float8,
    OUT to_fraction float8, OUT length float8, OUT line bytea
) RETURNS SETOF record LANGUAGE sql STABLE ROWS 1000 COST 100000 BEGIN ATOMIC
    SELECT pg_catalog.unnest(_pgc_ints(id)),
        pg_catalog.unnest(_pgc_ints(line_id)),
        pg_catalog.unnest(_pgc_ints(source)),
        pg_catalog.unnest(_pgc_ints(target)),
        pg_catalog.unnest(_pgc_floats(from_fraction)),
        pg_catalog.unnest(_pgc_floats(to_fraction)),
        pg_catalog.unnest(_pgc_floats(length)),
        pg_catalog.substr(line, pg_catalog.unnest(_pgc_ints(line_starts))::int,
                          pg_catalog.unnest(_pgc_ints(line_sizes))::int)
    FROM _pgc_link_batches((SELECT _pgc_engine()), lines_sql, tolerance, split);
END;
COMMENT ON FUNCTION pgr_linkedEdges(text, float8, bool) IS
'Makes edges of raw lines, with a vertex wherever their ends meet.';

-- Checking a hierarchy against its remembered SQL.

CREATE FUNCTION _pgc_check(engine text, name text)
RETURNS TABLE (failure _pgc_failure, problem text, detail text, hint text)
LANGUAGE plpython3u VOLATILE STRICT ROWS 1 AS $$
import sys
return sys.modules["pg_contraction " + engine].call("checking", "check", name)
$$;
COMMENT ON FUNCTION _pgc_check(text, text) IS 'Internal: checks a hierarchy.';

CREATE FUNCTION pgr_chCheck(name text, OUT problem text, OUT detail text, OUT hint text)
RETURNS SETOF record LANGUAGE sql VOLATILE STRICT ROWS 1 COST 100000 BEGIN ATOMIC
    SELECT problem, detail, hint FROM _pgc_check(_pgc_engine(), name);
END;
COMMENT ON FUNCTION pgr_chCheck(text) IS
'Lists how a hierarchy differs from its remembered SQL, and the flaws in its following.';

-- Making a hierarchy follow a table.

-- Finding the followers in the catalog. The adapter's following/followers.py says what one is.
-- Any role may create objects with such names, so nothing here may fail on what it finds.

CREATE FUNCTION _pgc_trigger_arguments(packed bytea) RETURNS text[]
LANGUAGE plpgsql STABLE STRICT SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    RETURN ARRAY(  -- each ends with a zero byte
        SELECT convert_from(decode(digits[1], 'hex'), getdatabaseencoding())
        FROM regexp_matches(encode(packed, 'hex'), '((?:0[^0]|[^0].)*)00', 'g') AS digits);
END
$$;
COMMENT ON FUNCTION _pgc_trigger_arguments(bytea) IS 'Internal: the arguments of a trigger.';

CREATE FUNCTION _pgc_descendants(root oid) RETURNS oid[]
LANGUAGE plpgsql STABLE STRICT SET search_path = pg_catalog, pg_temp SET jit = off AS $$
BEGIN
    RETURN ARRAY(
        WITH RECURSIVE found (oid) AS (
            SELECT root UNION SELECT inhrelid FROM found JOIN pg_inherits ON inhparent = found.oid)
        TABLE found);
END
$$;
COMMENT ON FUNCTION _pgc_descendants(oid) IS 'Internal: a table, and then its partitions and children.';

-- `hierarchy` and `followed` are NULL where that table has been dropped. The link's arguments say what
-- pgr_chFollow was given: the table's schema and name, whether the remembered SQL has that name in
-- it, and the id column. `namesake` is the table that has that name now.
-- Of a table and its descendants, only the table's own row trigger has an argument.
CREATE VIEW _pgc_followers AS
SELECT p.oid AS function, n.nspname AS schema, p.proname AS name, p.proowner AS owner,
    queue.oid AS queue, queue.nspname AS queue_schema, queue.relowner AS queue_owner,
    queue.link, queue.tgenabled AS link_state,
    h.oid AS hierarchy, h.relowner AS hierarchy_owner,
    own.oid AS followed, own.relname AS followed_name, _pgc_descendants(own.oid) AS members,
    nullif(coalesce((_pgc_trigger_arguments(own.tgargs))[1], queue.arguments[4]), ''::text) AS id_column,
    own.tgenabled = 'A'::"char" AS follows_replication,
    queue.arguments[1] AS first_schema, queue.arguments[2] AS first_name,
    (SELECT c.oid FROM pg_catalog.pg_class AS c JOIN pg_catalog.pg_namespace AS s ON s.oid = c.relnamespace
     WHERE s.nspname = queue.arguments[1]::name AND c.relname = queue.arguments[2]::name) AS namesake,
    coalesce(queue.arguments[3] = 'named'::text, false) AS is_named,
    pg_catalog.split_part(p.prosrc, pg_catalog.chr(10), 1) AS first_line,
    (SELECT pg_catalog.substring(description, '^Out of step: (.*)'::text) FROM pg_catalog.pg_description
     WHERE objoid = p.oid AND classoid = p.tableoid) AS stale_mark,
    ARRAY[p.proowner, coalesce(h.relowner, own.relowner, p.proowner)] AS may_be_dropped_by,
    pg_catalog.concat(
        pg_catalog.format('DROP FUNCTION %I.%I() CASCADE', n.nspname, p.proname),
        CASE WHEN queue.oid IS NOT NULL THEN pg_catalog.format('; DROP TABLE %I.%I', queue.nspname, p.proname) END
    ) AS drop_command
FROM pg_catalog.pg_proc AS p JOIN pg_catalog.pg_namespace AS n ON n.oid = p.pronamespace
LEFT JOIN LATERAL (
    SELECT c.oid, s.nspname, c.relowner, t.oid AS link, t.tgenabled, t.tgconstrrelid,
        _pgc_trigger_arguments(t.tgargs) AS arguments
    FROM pg_catalog.pg_class AS c JOIN pg_catalog.pg_namespace AS s ON s.oid = c.relnamespace
    LEFT JOIN pg_catalog.pg_trigger AS t ON t.tgrelid = c.oid AND t.tgname = p.proname
    WHERE c.relname = p.proname AND c.relkind = 'r'::"char"
        AND coalesce(t.tgfoid = p.oid, c.relnamespace = p.pronamespace)
    ORDER BY c.relnamespace <> p.pronamespace, c.oid LIMIT 1
) AS queue ON true
LEFT JOIN pg_catalog.pg_class AS h ON h.oid = queue.tgconstrrelid
LEFT JOIN LATERAL (
    SELECT c.oid, c.relname, c.relowner, t.tgargs, t.tgenabled
    FROM pg_catalog.pg_depend AS d JOIN pg_catalog.pg_trigger AS t ON t.oid = d.objid AND t.tableoid = d.classid
    JOIN pg_catalog.pg_class AS c ON c.oid = t.tgrelid
    WHERE d.refclassid = p.tableoid AND d.refobjid = p.oid AND t.tgnargs = 1::int2 AND t.tgparentid = 0::oid
    ORDER BY t.oid LIMIT 1
) AS own ON true
WHERE p.proname ~ '^_pgc_follow_[0-9a-f]{12}$'::text AND p.pronargs = 0::int2
    AND p.prorettype = 'pg_catalog.trigger'::regtype::oid;
COMMENT ON VIEW _pgc_followers IS 'Internal: the objects through which hierarchies follow tables.';

-- After a change of owner, the follower is still the old owner's, and the new one could not drop it.
-- current_user is no use in here, but a session can become any role that its user is a member of.
CREATE FUNCTION _pgc_drop_follower(follower oid) RETURNS void
LANGUAGE plpgsql STRICT SECURITY DEFINER SET search_path = pg_catalog, pg_temp
SET client_min_messages = warning AS $$
DECLARE
    command text;
BEGIN
    EXECUTE format(
        $query$ SELECT drop_command FROM %s._pgc_followers, unnest(may_be_dropped_by) AS role
                WHERE function = $1 AND pg_has_role(session_user, role, 'MEMBER') $query$,
        (SELECT extnamespace::regnamespace FROM pg_extension WHERE extname = 'pg_contraction'))
    INTO command USING follower;
    IF command IS NULL THEN
        RAISE insufficient_privilege USING MESSAGE = 'Only the owner of the hierarchy can end its following';
    END IF;
    EXECUTE command;
END
$$;
COMMENT ON FUNCTION _pgc_drop_follower(oid) IS 'Internal: drops a follower that another role made.';

-- Defining a follower's function and its triggers, for pgr_chFollow, the event triggers and updates.

-- The built-in settings that any role may change, and that can change what a query returns.
-- Those of loaded modules join them, but for texts, which may be secrets.
CREATE FUNCTION _pgc_result_settings() RETURNS jsonb
LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    RETURN (
        SELECT jsonb_object_agg(lower(name), current_setting(name)) FROM pg_settings
        WHERE lower(name) = ANY ('{
            array_nulls, backslash_quote, bytea_output, datestyle, default_text_search_config,
            extra_float_digits, gin_fuzzy_search_limit, intervalstyle, lc_monetary, lc_numeric, lc_time,
            quote_all_identifiers, row_security, standard_conforming_strings, timezone,
            timezone_abbreviations, transform_null_equals, xmlbinary, xmloption}')
            OR name ~ '^(?!plpgsql).*[.]' AND context = 'user' AND vartype <> 'string');
END
$$;
COMMENT ON FUNCTION _pgc_result_settings() IS 'Internal: the settings that a result may depend on.';

-- The function stays in users' databases and dumps as it is, so it names nothing of ours but
-- _pgc_catch_up. Its first line holds `recorded`, for the adapter's following/isolation.py.
--
-- Only a transaction's first note queues an event, since that one takes them all. Deferred events fire
-- in order, and a later one, such as a foreign key's check, may wait for another writer's row. If we
-- held the hierarchy's lock by then, that writer could never commit. So in a database with other
-- deferred triggers, the event goes to the back of the line, and once more for what those have added.
--
-- A role with EXECUTE may attach the function to a table of its own. So the ids go through text, which
-- runs no cast of that role's, and a transition table is read only if no temporary one has its name.
CREATE FUNCTION _pgc_define_follower(schema name, name name, id_column text, recorded jsonb) RETURNS void
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $define$
DECLARE
    source CONSTANT text := $source$-- %1$s
DECLARE
    queue regclass;
    id_type oid;
    ids bigint[];  -- NULL is all, and an empty one stands for a turn in the line of events
    turns int := 0;
BEGIN
    IF TG_TABLE_NAME = %2$L THEN
        IF EXISTS (SELECT FROM pg_trigger WHERE tgdeferrable AND NOT starts_with(tgname, '_pgc_follow_'))
            AND (SELECT pg_get_userbyid(relowner) = current_user FROM pg_class WHERE oid = TG_RELID)
        THEN
            EXECUTE format($insert$INSERT INTO %%1$s SELECT pg_current_xact_id(), '{}', true FROM %%1$s
                WHERE writer = pg_current_xact_id() HAVING count(*) FILTER (WHERE is_first) IN (1, 2)$insert$,
                TG_RELID::regclass);
            GET DIAGNOSTICS turns = ROW_COUNT;
        END IF;
        IF turns = 0 THEN
            EXECUTE format('SELECT %%s._pgc_catch_up($1)', (
                SELECT extnamespace::regnamespace FROM pg_extension WHERE extname = 'pg_contraction'
            )) USING TG_RELID;
        END IF;
        RETURN NULL;
    END IF;
    SELECT (
        SELECT q.oid FROM pg_class AS q
        WHERE relname = %2$L AND pg_get_userbyid(relowner) = current_user AND has_schema_privilege(relnamespace, 'USAGE')
            AND EXISTS (SELECT FROM pg_trigger
                WHERE tgrelid = q.oid AND tgname = %2$L AND tgfoid = own.tgfoid AND tgenabled IN ('A', 'O') OFFSET 0)
        LIMIT 1
    ), (
        SELECT t.oid FROM pg_attribute JOIN pg_type AS t ON t.oid = atttypid
        WHERE attrelid = TG_RELID AND attname = %3$L AND ARRAY[t.oid, typbasetype] && '{20,21,23}'
    ) INTO queue, id_type FROM pg_trigger AS own WHERE tgrelid = TG_RELID AND tgname = TG_NAME;
    IF NOT FOUND THEN
        RAISE serialization_failure USING MESSAGE = format(
            'A hierarchy has begun to follow %%s since this transaction began', TG_RELID::regclass);
    ELSIF queue IS NULL THEN
        IF current_setting('pg_contraction.last_warning', true)
            IS DISTINCT FROM concat(%2$L, extract(epoch FROM statement_timestamp()))
        THEN
            PERFORM set_config('pg_contraction.last_warning',
                concat(%2$L, extract(epoch FROM statement_timestamp())), true);
            RAISE WARNING 'A hierarchy does not follow this change to %%', TG_RELID::regclass USING
                DETAIL = 'It was dropped or given to another role, or its queue was. pgr_followed_tables says which.',
                HINT = 'A new owner calls pgr_chAdopt. Otherwise create it again if it is gone, and call'
                    ' pgr_chFollow. To end the following, call pgr_chUnfollow.';
        END IF;
        RETURN NULL;
    ELSIF EXISTS (SELECT FROM pg_trigger WHERE tgrelid = queue AND tgname <> %2$L AND tgenabled <> 'D') THEN
        RAISE insufficient_privilege USING
            MESSAGE = format('A trigger on %%s would run with the rights of a hierarchy''s creator', queue),
            HINT = 'That table is internal to pgr_chFollow. Drop the trigger.';
    END IF;
    IF TG_OP = 'TRUNCATE' THEN
        ids := NULL;
    ELSIF TG_LEVEL = 'ROW' THEN
        -- A statement's kept plan goes on expecting the type that it met first, so each type has its own.
        IF id_type = 'bigint'::regtype THEN
            ids := string_to_array(concat_ws(',', OLD.%4$I, NEW.%4$I), ',');
        ELSIF id_type = 'integer'::regtype THEN
            ids := string_to_array(concat_ws(',', OLD.%4$I, NEW.%4$I), ',');
        ELSIF id_type IS NOT NULL THEN
            EXECUTE format($ids$SELECT string_to_array(concat_ws(',', ($1).%%1$I, ($2).%%1$I), ',')$ids$, %3$L)
            INTO ids USING OLD, NEW;
        END IF;
        IF cardinality(ids) < 1 + (TG_OP = 'UPDATE')::int THEN
            ids := array_append(ids, NULL);  -- a row without an id
        END IF;
    ELSIF coalesce(to_regclass('old_rows'), to_regclass('new_rows')) IS NOT NULL THEN
        ids := NULL;
    ELSIF id_type IS NULL THEN  -- also after the column has been renamed, or is no integer any more
        IF TG_OP = 'DELETE' THEN
            PERFORM FROM old_rows LIMIT 1;
        ELSE
            PERFORM FROM new_rows LIMIT 1;
        END IF;
        IF NOT FOUND THEN
            RETURN NULL;
        END IF;
    ELSE
        IF TG_OP <> 'INSERT' THEN
            ids := ARRAY(SELECT nullif(concat(r.%4$I), '')::bigint FROM old_rows AS r LIMIT 100000);
        END IF;
        IF TG_OP <> 'DELETE' THEN
            ids := ids || ARRAY(SELECT nullif(concat(r.%4$I), '')::bigint FROM new_rows AS r LIMIT 100000);
        END IF;
        IF cardinality(ids) = 0 THEN
            RETURN NULL;
        END IF;
        ids := CASE WHEN cardinality(ids) < 100000 THEN ids END;
    END IF;
    EXECUTE format('INSERT INTO %%1$s SELECT pg_current_xact_id(), $1,'
        ' NOT EXISTS (SELECT FROM %%1$s WHERE writer = pg_current_xact_id())', queue) USING ids;
    RETURN NULL;
END
$source$;
BEGIN
    EXECUTE format(
        'CREATE OR REPLACE FUNCTION %1$I.%2$I() RETURNS trigger LANGUAGE plpgsql SECURITY DEFINER'
        ' SET search_path = pg_catalog, pg_temp SET jit = off AS %3$L;'
        ' ALTER FUNCTION %1$I.%2$I() DEPENDS ON EXTENSION pg_contraction',
        schema, name, format(source, recorded, name, id_column, coalesce(id_column, 'id')));
END
$define$;
COMMENT ON FUNCTION _pgc_define_follower(name, name, text, jsonb) IS
'Internal: creates or renews a follower''s function.';

-- pg_dump must lock the queue, which takes SELECT. That shows nothing, since no row outlasts its transaction.
CREATE FUNCTION _pgc_link_follower(
    follower oid, queue oid, hierarchy oid, followed oid, is_named bool, id_column text
) RETURNS void LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp SET client_min_messages = warning AS $$
BEGIN
    EXECUTE (
        SELECT format(
            'DROP TRIGGER IF EXISTS %1$I ON %2$s;'
            ' CREATE CONSTRAINT TRIGGER %1$I AFTER INSERT ON %2$s FROM %3$s INITIALLY DEFERRED FOR EACH ROW'
            ' WHEN (NEW.is_first) EXECUTE FUNCTION %4$s.%1$I(%5$L, %6$L, %7$L, %8$L);'
            ' ALTER TABLE %2$s ENABLE ALWAYS TRIGGER %1$I; GRANT SELECT ON %2$s TO PUBLIC',
            proname, queue::regclass, hierarchy::regclass, pronamespace::regnamespace, nspname, relname,
            CASE WHEN is_named THEN 'named' ELSE '' END, coalesce(id_column, ''))
        FROM pg_proc AS p, pg_class AS c JOIN pg_namespace AS n ON n.oid = relnamespace
        WHERE p.oid = follower AND c.oid = followed);
END
$$;
COMMENT ON FUNCTION _pgc_link_follower(oid, oid, oid, oid, bool, text) IS
'Internal: ties a follower''s queue to its hierarchy.';

-- `members` starts with the followed table. Statement triggers are many times as fast as a row trigger,
-- but a write through a parent fires none, and nor does logical replication. So the row trigger always
-- exists, and has a condition while the table can be served by statement triggers. A partition gets its
-- parent's row trigger from PostgreSQL. Replacing a trigger, unlike dropping it, lets readers go on.
CREATE FUNCTION _pgc_missing_triggers(follower oid, members oid[], id_column text)
RETURNS TABLE (member regclass, trigger_name text, is_disabled bool, command text)
LANGUAGE plpgsql STABLE ROWS 1 SET search_path = pg_catalog, pg_temp SET jit = off AS $$
DECLARE
    root CONSTANT oid := members[1];
    prefix CONSTANT text := (SELECT proname || '_' FROM pg_proc WHERE oid = follower);
    has_statements CONSTANT bool := EXISTS (
        SELECT FROM pg_class AS c WHERE c.oid = root AND relkind = 'r'
            AND (relispartition OR NOT EXISTS (SELECT FROM pg_inherits WHERE inhrelid = root))
            AND NOT EXISTS (
                SELECT FROM pg_trigger WHERE tgrelid = root AND tgname = prefix || 'row' AND tgqual IS NULL));
BEGIN
    RETURN QUERY
    SELECT DISTINCT ON (target.oid, kind) c.oid::regclass, prefix || kind, coalesce(t.tgenabled IN ('D', 'R'), false),
        format('CREATE OR REPLACE TRIGGER %I AFTER %s ON %s %s %s EXECUTE FUNCTION %s.%I(%s)',
            prefix || kind, events, target.oid::regclass, level,
            CASE WHEN kind = 'row' AND target.oid = root AND has_statements THEN format(
                $when$WHEN (current_setting('session_replication_role') = 'replica'
                    OR pg_partition_root(%L::regclass) IS NOT NULL)$when$, root) END,
            p.pronamespace::regnamespace, p.proname,
            CASE WHEN kind = 'row' AND target.oid = root THEN quote_literal(coalesce(id_column, '')) END)
        || CASE WHEN kind IN ('row', 'truncate') AND pg_has_role(target.relowner, 'USAGE') THEN
            format('; ALTER TABLE %s ENABLE ALWAYS TRIGGER %I', target.oid::regclass, prefix || kind) ELSE '' END
    FROM pg_class AS c JOIN (VALUES
        ('row', 'INSERT OR UPDATE OR DELETE', 'FOR EACH ROW'),
        ('truncate', 'TRUNCATE', ''),
        ('insert', 'INSERT', 'REFERENCING NEW TABLE AS new_rows'),
        ('update', 'UPDATE', 'REFERENCING OLD TABLE AS old_rows NEW TABLE AS new_rows'),
        ('delete', 'DELETE', 'REFERENCING OLD TABLE AS old_rows')
    ) AS kinds (kind, events, level) ON kind IN ('row', 'truncate') OR c.oid = root AND has_statements
    JOIN pg_class AS target ON target.oid = CASE WHEN kind = 'row' AND c.relispartition THEN root ELSE c.oid END
    JOIN pg_proc AS p ON p.oid = follower
    LEFT JOIN pg_trigger AS t ON t.tgrelid = c.oid AND t.tgname = (prefix || kind)::name AND t.tgfoid = follower
    WHERE c.oid = ANY (members) AND c.relkind IN ('r', 'p') AND (
        t.oid IS NULL OR t.tgenabled IN ('D', 'R') OR kind = 'row' AND c.oid = root AND (
            t.tgqual IS NOT NULL AND NOT has_statements
            OR t.tgargs <> convert_to(coalesce(id_column, ''), getdatabaseencoding()) || decode('00', 'hex')))
    ORDER BY target.oid, kind, c.oid;
END
$$;
COMMENT ON FUNCTION _pgc_missing_triggers(oid, oid[], text) IS
'Internal: the triggers that a follower lacks, and how to create them.';

-- For the commands that these functions and _pgc_followers give.
CREATE FUNCTION _pgc_execute(command text) RETURNS void
LANGUAGE plpgsql STRICT SET search_path = pg_catalog, pg_temp SET client_min_messages = warning AS $$
BEGIN
    EXECUTE command;
END
$$;
COMMENT ON FUNCTION _pgc_execute(text) IS 'Internal: runs a command with the caller''s rights.';

-- What may be wrong with a follower, and the view that says so.

-- This reads the catalog alone, because the event triggers call it as a superuser. `effect` is
--   stops    if no write is followed
--   misses   if some writes are not
--   stale    if all are, but some were not. The next one refreshes the hierarchy.
--   risk     otherwise
CREATE FUNCTION _pgc_problems(f _pgc_followers)
RETURNS TABLE (rank int, effect text, problem text, detail text, hint text)
LANGUAGE plpgsql STABLE ROWS 1 SET search_path = pg_catalog, pg_temp SET jit = off AS $$
DECLARE
    now CONSTANT regclass := f.followed;
    first CONSTANT text := quote_ident(f.first_schema) || '.' || quote_ident(f.first_name);
    again CONSTANT text := format('Call pgr_chFollow(%L, %L, %L) as the owner of the hierarchy.',
        f.hierarchy::regclass, CASE WHEN f.is_named OR now IS NULL OR f.namesake IS NOT NULL THEN first ELSE now::text END,
        f.id_column);
BEGIN
    RETURN QUERY
    SELECT 1, 'stops', 'hierarchy dropped', format('The hierarchy that followed %s was dropped.', now),
        format('Create it again and call pgr_chFollow, or call pgr_chUnfollow(NULL, %L).', now)
    WHERE f.hierarchy IS NULL
    UNION ALL SELECT 2, 'stops', 'table dropped',
        concat_ws(' ', 'The followed table', first, 'was dropped, or has lost its triggers.'),
        format('%s If the table is not needed, call pgr_chUnfollow(%L, NULL).', again, f.hierarchy::regclass)
    WHERE f.hierarchy IS NOT NULL AND now IS NULL
    UNION ALL SELECT 3, 'stops', 'new owner',
        format('The hierarchy or its queue %s no longer belongs to %s.', f.queue::regclass, f.owner::regrole),
        format('Call pgr_chAdopt(%L, edges_sql) as the owner of the hierarchy.', f.hierarchy::regclass)
    WHERE f.hierarchy IS NOT NULL AND f.owner <> ANY (ARRAY[f.hierarchy_owner, f.queue_owner])
    UNION ALL SELECT 5, 'stops', 'table renamed',
        format('The followed table %s has become %s.', first, now),
        again || ' If its SQL is to read the renamed table, call pgr_chAdopt with such an SQL instead.'
    WHERE f.followed <> f.namesake OR f.is_named AND now IS NOT NULL AND f.namesake IS NULL
    UNION ALL SELECT 6, 'stops', 'no right to read',
        format('The role %s may not read %s.', f.owner::regrole, c.oid::regclass),
        'Grant it SELECT on that table and USAGE on its schema. ' || again
    FROM pg_class AS c
    WHERE c.oid IN (f.queue, f.hierarchy, CASE WHEN f.is_named THEN f.followed END)
        AND NOT (has_schema_privilege(f.owner, c.relnamespace, 'USAGE')
            AND has_any_column_privilege(f.owner, c.oid, 'SELECT'))
    UNION ALL SELECT 7, 'misses', 'trigger disabled',
        format('The trigger %s on %s is not always enabled.', f.name, f.queue::regclass), again
    WHERE f.link_state <> 'A'
    UNION ALL SELECT 10, 'misses', 'foreign partition',
        format('%s is a foreign table, whose changes fire no trigger here.', min(c.oid)::regclass),
        format('Take it out of %s, or refresh the hierarchy after it changes.', now)
    FROM pg_class AS c WHERE c.oid = ANY (f.members) AND c.relkind = 'f' HAVING count(*) > 0
    UNION ALL SELECT 11, 'stale', 'changes missed', format('Changes may have been missed (%s).', f.stale_mark),
        format('The next write to %s brings the hierarchy up to date, and so does pgr_chRefresh(%L).',
            now, f.hierarchy::regclass)
    WHERE f.stale_mark IS NOT NULL
    UNION ALL SELECT 12, 'risk', 'table not logged',
        format('%s is unlogged or temporary, so a crash empties it and fires no trigger.', min(c.oid)::regclass),
        'Use ALTER TABLE ... SET LOGGED, or refresh the hierarchy after each crash.'
    FROM pg_class AS c WHERE c.oid = ANY (f.members) AND c.relpersistence <> 'p' HAVING count(*) > 0
    -- pgr_chFollow leaves what it has found out about the SQL in three lines.
    UNION ALL SELECT 13, 'risk', lines[1], lines[2], lines[3]
    FROM string_to_array(obj_description(f.link, 'pg_trigger'), chr(10)) AS lines WHERE cardinality(lines) = 3
    UNION ALL SELECT 14, 'risk', 'old triggers',
        'These triggers were made by version 0.3, and miss a change of owner or a reload in silence.', again
    WHERE f.link IS NOT NULL AND first IS NULL;
END
$$;
COMMENT ON FUNCTION _pgc_problems(_pgc_followers) IS 'Internal: what is wrong with a follower.';

CREATE VIEW _pgc_follower_problems AS
SELECT f.function, p.* FROM _pgc_followers AS f, LATERAL (
    SELECT * FROM _pgc_problems(f)
    UNION ALL (
        SELECT 8, 'misses'::text, CASE WHEN is_disabled THEN 'trigger disabled'::text ELSE 'trigger missing' END,
            pg_catalog.format('The trigger %s on %s is %s.', trigger_name, member,
                CASE WHEN is_disabled THEN 'disabled'::text ELSE 'missing' END),
            pg_catalog.format('Call pgr_chFollow(%L, %L, %L) as the owner of the hierarchy.',
                f.hierarchy::regclass, f.followed::regclass, f.id_column)
        FROM _pgc_missing_triggers(f.function, f.members, f.id_column) LIMIT 1)
) AS p;
COMMENT ON VIEW _pgc_follower_problems IS 'Internal: what the catalog shows to be wrong with each follower.';

-- For the event triggers, which cannot safely call a function by its name.
CREATE VIEW _pgc_triggers_to_add AS
SELECT f.function, t.* FROM _pgc_followers AS f, _pgc_missing_triggers(f.function, f.members, f.id_column) AS t;
COMMENT ON VIEW _pgc_triggers_to_add IS 'Internal: the triggers that each follower lacks.';

-- Without row security, for the reason that catalog.sql gives.
CREATE FUNCTION _pgc_definition_problems(hierarchy oid)
RETURNS TABLE (rank int, effect text, problem text, detail text, hint text)
LANGUAGE plpgsql STABLE STRICT ROWS 1 SET search_path = pg_catalog, pg_temp SET row_security = off
SET jit = off AS $$
DECLARE
    creator text;
BEGIN
    EXECUTE format('SELECT created_by FROM ONLY %s WHERE part = 0', hierarchy::regclass) INTO creator;
    RETURN QUERY
    SELECT 0, 'stops', 'hierarchy emptied', 'The hierarchy was emptied, or restored without its rows.',
        format('Call pgr_chDrop(%L), and then create it and follow its tables again.', hierarchy::regclass)
    WHERE creator IS NULL
    UNION ALL SELECT 4, 'stops', 'new owner',
        format('The hierarchy was created by %I, and now belongs to %s.', creator, relowner::regrole),
        format('Call pgr_chAdopt(%L, edges_sql) as the owner of the hierarchy.', hierarchy::regclass)
    FROM pg_class WHERE oid = hierarchy AND creator <> pg_get_userbyid(relowner);
EXCEPTION WHEN syntax_error_or_access_rule_violation THEN
    RETURN;  -- it is not the caller's to read, or was dropped a moment ago
END
$$;
COMMENT ON FUNCTION _pgc_definition_problems(oid) IS 'Internal: why nobody can refresh a hierarchy.';

CREATE VIEW pgr_followed_tables AS
SELECT f.hierarchy::regclass::text AS name, f.followed::regclass AS followed,
    f.id_column COLLATE pg_catalog."C" AS id_column,
    coalesce(f.follows_replication, false) AS follows_replication, (
        SELECT pg_catalog.concat_ws(' ', detail, hint) FROM (
            SELECT rank, detail, hint FROM _pgc_follower_problems AS p WHERE p.function = f.function
            UNION ALL SELECT rank, detail, hint FROM _pgc_definition_problems(f.hierarchy)
        ) AS problems ORDER BY rank LIMIT 1
    ) AS problem
FROM _pgc_followers AS f
WHERE pg_catalog.has_table_privilege(coalesce(f.hierarchy, f.followed), 'SELECT'::text);
COMMENT ON VIEW pgr_followed_tables IS 'The tables that the hierarchies which the caller may read follow.';

-- Starting, mending and ending the following of a table.

CREATE FUNCTION _pgc_follow(engine text, name text, followed oid, id_column text[])
RETURNS TABLE (failure _pgc_failure, is_new bool) LANGUAGE plpython3u VOLATILE STRICT ROWS 1 AS $$
import sys
return sys.modules["pg_contraction " + engine].call("following.commands", "follow", name, followed, id_column)
$$;
COMMENT ON FUNCTION _pgc_follow(text, text, oid, text[]) IS 'Internal: starts following.';

CREATE FUNCTION _pgc_unfollow(engine text, name text, followed oid)
RETURNS TABLE (failure _pgc_failure, existed bool) LANGUAGE plpython3u VOLATILE ROWS 1 AS $$
import sys
return sys.modules["pg_contraction " + engine].call("following.commands", "unfollow", name, followed)
$$;
COMMENT ON FUNCTION _pgc_unfollow(text, text, oid) IS 'Internal: ends following.';

CREATE FUNCTION _pgc_adopt(engine text, name text, edges_sql text, restrictions_sql text)
RETURNS TABLE (
    failure _pgc_failure, vertices bigint, edges bigint, shortcuts bigint, bytes bigint,
    build_time interval
) LANGUAGE plpython3u VOLATILE STRICT ROWS 1 AS $$
import sys
return sys.modules["pg_contraction " + engine].call(
    "following.commands", "adopt", name, edges_sql, restrictions_sql)
$$;
COMMENT ON FUNCTION _pgc_adopt(text, text, text, text) IS 'Internal: makes the owner the creator.';

CREATE FUNCTION _pgc_take_changes(engine text, queue oid)
RETURNS TABLE (failure _pgc_failure, hierarchies int) LANGUAGE plpython3u VOLATILE STRICT ROWS 1 AS $$
import sys
return sys.modules["pg_contraction " + engine].call("following.catching_up", "catch_up", queue)
$$;
COMMENT ON FUNCTION _pgc_take_changes(text, oid) IS 'Internal: applies noted changes.';

-- The trigger functions in users' databases call this one by its name, so every release must have it.
CREATE FUNCTION _pgc_catch_up(queue oid) RETURNS int LANGUAGE sql VOLATILE STRICT BEGIN ATOMIC
    SELECT hierarchies FROM _pgc_take_changes(_pgc_engine(), queue);
END;
COMMENT ON FUNCTION _pgc_catch_up(oid) IS 'Internal: applies the changes that this transaction has noted.';

-- With these settings, the plan shows every table that the query reads, and an index if there is one.
CREATE FUNCTION _pgc_plan(query text) RETURNS bytea
LANGUAGE plpgsql STRICT SET enable_seqscan = off SET enable_indexscan = on SET enable_bitmapscan = on
SET enable_partition_pruning = off SET constraint_exclusion = off SET quote_all_identifiers = on
SET jit = off AS $$
DECLARE
    plan pg_catalog.text;
BEGIN
    EXECUTE pg_catalog.concat('EXPLAIN (VERBOSE, COSTS off, FORMAT json) ', query) INTO plan;
    RETURN pg_catalog.convert_to(plan, 'UTF8');
END
$$;
COMMENT ON FUNCTION _pgc_plan(text) IS 'Internal: the plan of a query.';

-- Not STRICT, since a NULL column means that any change refreshes.
CREATE FUNCTION pgr_chFollow(name text, followed regclass, id_column text = 'id') RETURNS bool
LANGUAGE sql VOLATILE COST 100000 BEGIN ATOMIC
    SELECT is_new FROM _pgc_follow(_pgc_engine(), name, followed::oid, ARRAY[id_column]);
END;
COMMENT ON FUNCTION pgr_chFollow(text, regclass, text) IS
'Makes a customizable hierarchy follow a table from now on, and returns whether that is new.';

-- Not STRICT, since NULL stands for a table that has been dropped, as in pgr_followed_tables.
CREATE FUNCTION pgr_chUnfollow(name text, followed regclass) RETURNS bool
LANGUAGE sql VOLATILE BEGIN ATOMIC
    SELECT existed FROM _pgc_unfollow(_pgc_engine(), name, followed::oid);
END;
COMMENT ON FUNCTION pgr_chUnfollow(text, regclass) IS
'Stops a hierarchy from following a table, and returns whether it did.';

CREATE FUNCTION pgr_chAdopt(
    name text, edges_sql text, restrictions_sql text = '',
    OUT vertices bigint, OUT edges bigint, OUT shortcuts bigint, OUT bytes bigint,
    OUT build_time interval
) RETURNS record LANGUAGE sql VOLATILE STRICT COST 100000 BEGIN ATOMIC
    SELECT vertices, edges, shortcuts, bytes, build_time
    FROM _pgc_adopt(_pgc_engine(), name, edges_sql, restrictions_sql);
END;
COMMENT ON FUNCTION pgr_chAdopt(text, text, text) IS
'Rebuilds a hierarchy from the SQL that its new owner gives, and has it follow its tables again.';

-- Event triggers, for the commands that change a followed table and fire none of its triggers.
--
-- They run as a superuser, since whoever alters a table may have no right on a follower's objects.
-- So they read nothing but the catalog, and reach our own code through views, which no role can overload.
-- All but the first are disabled while no table is followed.

-- pgr_chFollow and a restore both create a follower's link, so that is what enables the others.
-- A further trigger on a queue would run as the hierarchy's creator. The follower's function refuses
-- one that it sees, but a writer could hide it behind an old snapshot. The names come from the
-- catalog's caches here, which no snapshot affects.
CREATE FUNCTION _pgc_after_create_trigger() RETURNS event_trigger
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    created record;
    disabled name;
BEGIN
    FOR created IN
        SELECT tgname, tgrelid::regclass AS queue, tgname = names[2] AS is_link,
            (SELECT pg_has_role(session_user, relowner, 'MEMBER') FROM pg_class WHERE oid = tgrelid) AS is_owners
        FROM pg_event_trigger_ddl_commands() JOIN pg_trigger AS t ON t.tableoid = classid AND t.oid = objid,
            pg_identify_object_as_address('pg_class'::regclass, tgrelid, 0) AS address (kind, names, arguments)
        WHERE names[2] ~ '^_pgc_follow_[0-9a-f]{12}$'
    LOOP
        IF (created.is_link AND created.is_owners) IS NOT true THEN
            EXECUTE format('ALTER TABLE %s DISABLE TRIGGER %I', created.queue, created.tgname);
        END IF;
        IF NOT created.is_link THEN
            RAISE WARNING 'The trigger % has been disabled', created.tgname USING DETAIL = format(
                '%s is internal to pgr_chFollow, and a trigger on it would run as another role.', created.queue);
        END IF;
        PERFORM pg_advisory_xact_lock_shared('pg_event_trigger'::regclass::int, 0);  -- see _pgc_after_last_drop
        FOR disabled IN  -- the row lock lets two followers begin at once
            SELECT evtname FROM pg_event_trigger
            WHERE evtname ~ '^pg_contraction_(before|after)_' AND evtenabled = 'D' ORDER BY oid FOR UPDATE
        LOOP
            EXECUTE format('ALTER EVENT TRIGGER %I ENABLE ALWAYS', disabled);
        END LOOP;
    END LOOP;
END
$$;
COMMENT ON FUNCTION _pgc_after_create_trigger() IS 'Internal: enables the event triggers, and guards the queues.';

-- A follower that is not yet committed holds the advisory lock, and then they stay enabled.
CREATE FUNCTION _pgc_after_last_drop() RETURNS event_trigger
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    enabled name;
BEGIN
    IF EXISTS (SELECT FROM pg_event_trigger_dropped_objects()
               WHERE object_type = 'function' AND address_names[2] ~ '^_pgc_follow_[0-9a-f]{12}$')
        AND current_setting('transaction_isolation') = 'read committed'
        AND NOT EXISTS (SELECT FROM pg_proc WHERE proname ~ '^_pgc_follow_[0-9a-f]{12}$')
    THEN
        IF NOT pg_try_advisory_xact_lock('pg_event_trigger'::regclass::int, 0) THEN
            RETURN;
        END IF;
        FOR enabled IN  -- with a new snapshot, since one may have been committed a moment ago
            SELECT evtname FROM pg_event_trigger WHERE evtname ~ '^pg_contraction_(before|after)_'
                AND NOT EXISTS (SELECT FROM pg_proc WHERE proname ~ '^_pgc_follow_[0-9a-f]{12}$')
        LOOP
            EXECUTE format('ALTER EVENT TRIGGER %I DISABLE', enabled);
        END LOOP;
    END IF;
END
$$;
COMMENT ON FUNCTION _pgc_after_last_drop() IS 'Internal: disables the event triggers once nothing is followed.';

-- PostgreSQL does not say what an ALTER has done, so this notes how the sound followers stood before.
-- Those that a restore is still putting together are not sound, and are left alone.
CREATE FUNCTION _pgc_before_ddl() RETURNS event_trigger
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp SET jit = off AS $$
DECLARE
    command text;
    sound jsonb;
BEGIN
    IF current_setting('pg_contraction.own_ddl', true) = 'on' THEN
        RETURN;
    END IF;
    -- A new partition gets its parent's row trigger, for which its owner needs EXECUTE.
    FOR command IN
        SELECT DISTINCT format('GRANT EXECUTE ON FUNCTION %s TO %s', tgfoid::regprocedure, relowner::regrole)
        FROM pg_partitioned_table JOIN pg_class AS c ON c.oid = partrelid,
            LATERAL (SELECT tgfoid FROM pg_trigger WHERE tgrelid = partrelid OFFSET 0) AS triggers
        WHERE CASE WHEN NOT has_function_privilege(relowner, tgfoid, 'EXECUTE') THEN
            (SELECT proname ~ '^_pgc_follow_[0-9a-f]{12}$' FROM pg_proc WHERE oid = tgfoid) END
    LOOP
        EXECUTE command;
    END LOOP;
    IF TG_TAG !~ '^CREATE' THEN
        EXECUTE format(
            $query$ SELECT jsonb_object_agg(function, jsonb_build_object('members', members::text, 'columns', ARRAY(
                    SELECT concat(attnum, ' ', attname) FROM pg_attribute WHERE attrelid = followed)::text))
                FROM %1$s._pgc_followers WHERE function NOT IN (
                    SELECT function FROM %1$s._pgc_follower_problems WHERE effect IN ('stops', 'misses')) $query$,
            (SELECT extnamespace::regnamespace FROM pg_extension WHERE extname = 'pg_contraction'))
        INTO sound;
        -- Not local, since DETACH PARTITION CONCURRENTLY commits on its way.
        PERFORM set_config('pg_contraction.sound_followers', coalesce(sound, '{}')::text, false);
    END IF;
END
$$;
COMMENT ON FUNCTION _pgc_before_ddl() IS 'Internal: notes the state of the followers.';

-- Gives new partitions and children their triggers. Where rows may have changed unseen, or the
-- following is broken, it warns, and marks the follower as stale in the comment on its function.
CREATE FUNCTION _pgc_after_ddl() RETURNS event_trigger
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp SET jit = off AS $$
DECLARE
    own regnamespace;
    tables oid[];  -- created or rewritten
    names text[];  -- of the followers that have lost a trigger, but not their function
    sound jsonb;
    f record;
    before oid[];
    command text;
    cause text;
    worst record;
BEGIN
    IF current_setting('pg_contraction.own_ddl', true) = 'on' THEN
        RETURN;
    ELSIF TG_EVENT = 'table_rewrite' THEN  -- 1 is for SET LOGGED or UNLOGGED, and 4 for a new type
        tables := ARRAY(SELECT pg_event_trigger_table_rewrite_oid()
                        WHERE pg_event_trigger_table_rewrite_reason() & 5 <> 0);
    ELSIF TG_EVENT = 'sql_drop' THEN
        names := ARRAY(
            SELECT left(address_names[3], 24) FROM pg_event_trigger_dropped_objects()
            WHERE object_type = 'trigger' AND address_names[3] ~ '^_pgc_follow_'
            EXCEPT SELECT address_names[2] FROM pg_event_trigger_dropped_objects() WHERE object_type = 'function');
    ELSIF TG_TAG ~ '^CREATE' THEN
        tables := ARRAY(SELECT objid FROM pg_event_trigger_ddl_commands() JOIN pg_inherits ON inhrelid = objid
                        WHERE classid = 'pg_class'::regclass);
    ELSE
        sound := nullif(current_setting('pg_contraction.sound_followers', true), '');
        PERFORM set_config('pg_contraction.sound_followers', '', false);
    END IF;
    IF coalesce(cardinality(tables), cardinality(names), (sound <> '{}')::int, 0) = 0 THEN
        RETURN;
    END IF;
    SELECT extnamespace INTO own FROM pg_extension WHERE extname = 'pg_contraction';
    PERFORM set_config('pg_contraction.own_ddl', 'on', true);
    FOR f IN EXECUTE format(
        'SELECT * FROM %s._pgc_followers WHERE coalesce(hierarchy, followed) IS NOT NULL'
        ' AND (members && $1 OR name = ANY ($2) OR $3 ? function::text)', own) USING tables, names, sound
    LOOP
        CONTINUE WHEN TG_EVENT = 'table_rewrite' AND f.stale_mark IS NOT NULL;  -- as for each further partition
        -- Another session may have changed this one meanwhile, and a function that an ALTER TABLE calls
        -- may have forged the note. A command that really altered one of its tables has locked that.
        CONTINUE WHEN TG_TAG ~ '^ALTER.* TABLE$' AND TG_EVENT = 'ddl_command_end' AND NOT EXISTS (
            SELECT FROM pg_locks
            WHERE pid = pg_backend_pid() AND relation = ANY (f.members || ARRAY[f.queue, f.hierarchy])
                AND mode IN ('ShareUpdateExclusiveLock', 'ShareRowExclusiveLock', 'AccessExclusiveLock'));
        before := sound -> f.function::text ->> 'members';
        FOR command IN EXECUTE format(
            'SELECT command FROM %s._pgc_triggers_to_add WHERE function = $1 AND NOT is_disabled'
            ' AND ($2 OR member = ANY ($3))', own) USING f.function, before IS NOT NULL, tables
        LOOP
            EXECUTE command;
        END LOOP;
        FOR command IN
            SELECT format('DROP TRIGGER %I ON %s', tgname, tgrelid::regclass) FROM pg_trigger
            WHERE tgrelid = ANY (before) AND tgrelid <> ALL (f.members) AND tgfoid = f.function
                AND tgconstraint = 0
        LOOP
            EXECUTE command;
        END LOOP;
        cause := CASE
            WHEN TG_EVENT = 'table_rewrite' THEN 'table rewritten'
            WHEN TG_EVENT = 'sql_drop' THEN 'partition or trigger dropped'
            WHEN before IS NULL THEN NULL
            WHEN EXISTS (
                SELECT FROM (
                    SELECT member FROM unnest(before || f.members) AS member GROUP BY 1 HAVING count(*) = 1 OFFSET 0
                ) AS moved WHERE pg_relation_size(member) > 0
            ) THEN 'partition attached or detached'
            WHEN EXISTS (  -- one that came, went or was renamed, and that the remembered SQL may use
                SELECT FROM (
                    SELECT unnest((sound -> f.function::text ->> 'columns')::text[])
                    UNION ALL SELECT concat(attnum, ' ', attname) FROM pg_attribute WHERE attrelid = f.followed
                ) AS listed (entry)
                GROUP BY entry
                HAVING count(*) = 1 AND strpos(f.first_line, to_json(substring(entry, ' (.*)'))::text) > 0
            ) THEN 'column changed'
        END;
        EXECUTE format(
            $query$ SELECT problem FROM %s._pgc_follower_problems
                WHERE function = $1 AND effect IN ('stops', 'misses') ORDER BY rank $query$, own)
        INTO command USING f.function;
        cause := coalesce(command, cause);
        CONTINUE WHEN cause IS NULL;
        EXECUTE format('COMMENT ON FUNCTION %s IS %L', f.function::regprocedure, 'Out of step: ' || cause);
        EXECUTE format('SELECT * FROM %s._pgc_follower_problems WHERE function = $1 ORDER BY rank', own)
        INTO worst USING f.function;
        RAISE WARNING USING DETAIL = worst.detail, HINT = worst.hint, MESSAGE = format(
            '%s may no longer be in step with %s', coalesce('Hierarchy ' || f.hierarchy::regclass::text, 'A hierarchy'),
            coalesce(f.followed::regclass::text, f.first_name, 'its table'));
    END LOOP;
    PERFORM set_config('pg_contraction.own_ddl', '', true);
END
$$;
COMMENT ON FUNCTION _pgc_after_ddl() IS 'Internal: keeps the followers'' triggers whole, or warns.';

CREATE EVENT TRIGGER pg_contraction_new_trigger ON ddl_command_end WHEN TAG IN ('CREATE TRIGGER')
EXECUTE FUNCTION _pgc_after_create_trigger();
ALTER EVENT TRIGGER pg_contraction_new_trigger ENABLE ALWAYS;
COMMENT ON EVENT TRIGGER pg_contraction_new_trigger IS 'Notices that a hierarchy begins to follow a table.';

CREATE EVENT TRIGGER pg_contraction_before_ddl ON ddl_command_start WHEN TAG IN (
    'CREATE TABLE', 'CREATE FOREIGN TABLE', 'CREATE SCHEMA', 'ALTER TABLE', 'ALTER FOREIGN TABLE', 'ALTER SCHEMA',
    'ALTER FUNCTION', 'REVOKE'
) EXECUTE FUNCTION _pgc_before_ddl();
ALTER EVENT TRIGGER pg_contraction_before_ddl DISABLE;
COMMENT ON EVENT TRIGGER pg_contraction_before_ddl IS 'Notes the state of the followed tables.';

CREATE EVENT TRIGGER pg_contraction_after_ddl ON ddl_command_end WHEN TAG IN (
    'CREATE TABLE', 'CREATE FOREIGN TABLE', 'CREATE SCHEMA', 'ALTER TABLE', 'ALTER FOREIGN TABLE', 'ALTER SCHEMA',
    'ALTER FUNCTION', 'REVOKE'
) EXECUTE FUNCTION _pgc_after_ddl();
ALTER EVENT TRIGGER pg_contraction_after_ddl DISABLE;
COMMENT ON EVENT TRIGGER pg_contraction_after_ddl IS 'Has new partitions followed, and warns of a break.';

CREATE EVENT TRIGGER pg_contraction_after_drop ON sql_drop EXECUTE FUNCTION _pgc_after_ddl();
ALTER EVENT TRIGGER pg_contraction_after_drop DISABLE;
COMMENT ON EVENT TRIGGER pg_contraction_after_drop IS 'Warns when a followed table or a part of it is dropped.';

CREATE EVENT TRIGGER pg_contraction_after_last_drop ON sql_drop EXECUTE FUNCTION _pgc_after_last_drop();
ALTER EVENT TRIGGER pg_contraction_after_last_drop DISABLE;
COMMENT ON EVENT TRIGGER pg_contraction_after_last_drop IS 'Notices that no table is followed any more.';

CREATE EVENT TRIGGER pg_contraction_before_rewrite ON table_rewrite EXECUTE FUNCTION _pgc_after_ddl();
ALTER EVENT TRIGGER pg_contraction_before_rewrite DISABLE;
COMMENT ON EVENT TRIGGER pg_contraction_before_rewrite IS 'Warns when a followed table is rewritten.';


GRANT SELECT ON _pgc_followers, _pgc_follower_problems, _pgc_triggers_to_add TO PUBLIC;



CREATE TABLE pgr_contraction_limits (
    name text PRIMARY KEY CHECK (name IN ('max_memory', 'threads', 'cache_size')),
    value text NOT NULL
);
COMMENT ON TABLE pgr_contraction_limits IS 'The administrator''s limits, which no setting can raise.';
SELECT pg_catalog.pg_extension_config_dump('pgr_contraction_limits', '');

-- Letting any role restore a dump, which always has a COPY into pgr_contraction_limits.
-- A right on the columns lets that begin, and the trigger demands the right on the table for each row.

CREATE FUNCTION _pgc_guard_limits() RETURNS trigger
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    IF has_table_privilege(TG_RELID, 'INSERT') THEN
        RETURN NEW;
    ELSIF current_query() !~* '^[[:space:]]*COPY[[:space:]]' THEN
        RAISE insufficient_privilege USING MESSAGE = format('permission denied for table %s', TG_TABLE_NAME);
    END IF;
    RAISE WARNING 'The limit % = % was left out, since only an administrator can set it', NEW.name, NEW.value;
    RETURN NULL;
END
$$;
COMMENT ON FUNCTION _pgc_guard_limits() IS 'Internal: keeps the limits for the administrator.';

CREATE TRIGGER guard BEFORE INSERT ON pgr_contraction_limits FOR EACH ROW EXECUTE FUNCTION _pgc_guard_limits();
ALTER TABLE pgr_contraction_limits ENABLE ALWAYS TRIGGER guard;
GRANT INSERT (name, value) ON pgr_contraction_limits TO PUBLIC;


GRANT SELECT ON pgr_hierarchies, pgr_hierarchy_options, pgr_hierarchy_definitions, pgr_followed_tables,
    pgr_contraction_limits TO PUBLIC;
