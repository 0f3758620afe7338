\echo Use "CREATE EXTENSION pg_contraction CASCADE" to load this file. \quit

-- BEGIN ATOMIC bodies are bound here and now, so no caller's search_path can redirect them. The
-- PL/pgSQL ones that run under the caller's search_path qualify every name instead.

------------------------------------------------------------------------------------------------
-- The engine

-- The only function that knows the version. It returns the adapter's key in GD.
-- SECURITY DEFINER, because only a superuser may ask where the server's libraries are.
CREATE FUNCTION _pgc_engine() RETURNS text
LANGUAGE plpython3u STABLE SECURITY DEFINER AS $$
version = "0.1.0"
if GD.get("pg_contraction version") != version:
    import sys
    paths = plpy.execute("SELECT name, setting FROM pg_catalog.pg_config()")
    folder = {row["name"]: row["setting"] for row in paths}["PKGLIBDIR"] + "/pg_contraction/" + version
    GD.pop("pg_contraction version", None)
    for name in list(sys.modules):
        if name.split(".")[0] in ("pg_contraction", "pg_contraction_server"):
            del sys.modules[name]
    sys.path.insert(0, folder)
    try:
        import pg_contraction, pg_contraction_server
        found = pg_contraction.__file__.startswith(folder + "/") and pg_contraction.__version__
    except ImportError as error:
        found = error
    finally:
        sys.path.remove(folder)
        sys.path_importer_cache.pop(folder, None)
    if found != version:
        plpy.error(f"pg_contraction {version} needs its engine in {folder}", sqlstate="58P01",
                   detail=f"Found: {found}", hint="Install that version, or run ALTER EXTENSION UPDATE.")
    GD["pg_contraction"], GD["pg_contraction version"] = pg_contraction_server, version
return "pg_contraction"
$$;

-- Each of these returns batches of columns, or else one failure.

CREATE FUNCTION _pgc_contract(
    engine text, edges_sql text, directed bool, methods bytea, cycles int, forbidden bytea,
    forbidden_edges bytea, whole_graph bool
) RETURNS TABLE (failure bytea[], columns bytea[]) LANGUAGE plpython3u VOLATILE STRICT ROWS 1 AS $$
return GD[engine].call(
    "contraction", "contract",
    edges_sql, directed, methods, cycles, forbidden, forbidden_edges, whole_graph)
$$;

CREATE FUNCTION _pgc_hierarchy(
    engine text, edges_sql text, directed bool, forbidden bytea
) RETURNS TABLE (failure bytea[], columns bytea[]) LANGUAGE plpython3u VOLATILE STRICT ROWS 1 AS $$
return GD[engine].call("contraction", "hierarchy", edges_sql, directed, forbidden)
$$;

CREATE FUNCTION _pgc_create(
    engine text, name text, edges_sql text, directed bool
) RETURNS TABLE (failure bytea[], columns float8[]) LANGUAGE plpython3u VOLATILE STRICT ROWS 1 AS $$
return GD[engine].call("lifecycle", "create", name, edges_sql, directed)
$$;

CREATE FUNCTION _pgc_refresh(
    engine text, name text, keep_order bool
) RETURNS TABLE (failure bytea[], columns float8[]) LANGUAGE plpython3u VOLATILE STRICT ROWS 1 AS $$
return GD[engine].call("lifecycle", "refresh", name, keep_order)
$$;

CREATE FUNCTION _pgc_drop(
    engine text, name text, if_exists bool
) RETURNS TABLE (failure bytea[], columns bool[]) LANGUAGE plpython3u VOLATILE STRICT ROWS 1 AS $$
return GD[engine].call("lifecycle", "drop", name, if_exists)
$$;

CREATE FUNCTION _pgc_route(
    engine text, name text, starts bytea, ends bytea, is_product bool, with_paths bool
) RETURNS TABLE (failure bytea[], columns bytea[]) LANGUAGE plpython3u STABLE STRICT ROWS 1 AS $$
return GD[engine].call("routing", "route", name, starts, ends, is_product, with_paths)
$$;

CREATE FUNCTION _pgc_one_cost(
    engine text, name text, start_vid bigint, end_vid bigint, OUT failure bytea[], OUT total float8[]
) LANGUAGE plpython3u STABLE STRICT AS $$
return next(GD[engine].call("routing", "one_cost", name, start_vid, end_vid))
$$;

CREATE FUNCTION _pgc_pairs(
    engine text, combinations_sql text
) RETURNS TABLE (failure bytea[], columns bytea[]) LANGUAGE plpython3u VOLATILE STRICT ROWS 1 AS $$
return GD[engine].call("routing", "read_pairs", combinations_sql)
$$;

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

------------------------------------------------------------------------------------------------
-- The way in

-- byteasend copies any value of variable length, so these give an array's bytes as they are.
CREATE FUNCTION _pgc_bytes(bigint[]) RETURNS bytea LANGUAGE internal IMMUTABLE STRICT AS 'byteasend';
CREATE FUNCTION _pgc_bytes(float8[]) RETURNS bytea LANGUAGE internal IMMUTABLE STRICT AS 'byteasend';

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

CREATE FUNCTION _pgc_column_names(portal refcursor) RETURNS bytea[] LANGUAGE plpgsql STRICT AS $$
DECLARE
    no_row pg_catalog.record;
BEGIN
    EXECUTE pg_catalog.format('FETCH 0 FROM %I', portal) INTO no_row;
    RETURN ARRAY(SELECT pg_catalog.convert_to(name, 'SQL_ASCII')
                 FROM pg_catalog.json_object_keys(pg_catalog.row_to_json(no_row)) AS name);
END
$$;

CREATE FUNCTION _pgc_fetch(portal refcursor, count int) RETURNS SETOF record
LANGUAGE plpgsql STRICT AS $$
BEGIN
    RETURN QUERY EXECUTE pg_catalog.format('FETCH %s FROM %I', count, portal);
END
$$;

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

-- Runs the adapter's aggregate over one fetch, with the names of the cursor's types filled in.
CREATE FUNCTION _pgc_read(template text, types oid[], portal refcursor) RETURNS bytea[]
LANGUAGE plpgsql STRICT AS $$
DECLARE
    columns pg_catalog.bytea[];
BEGIN
    EXECUTE pg_catalog.format(template, VARIADIC ARRAY(
        SELECT pg_catalog.format_type(type, '-1') FROM pg_catalog.unnest(types) AS type))
    INTO columns USING portal;
    RETURN columns;
END
$$;

------------------------------------------------------------------------------------------------
-- The way out

-- The reverse of _pgc_bytes. Anyone may call it, so it takes nothing but the bytes of a well-formed
-- array: those that start as an array of zeros of their length does.
CREATE DOMAIN _pgc_int_bytes AS bytea CHECK (
    pg_catalog.octet_length(VALUE) % 8 = 4
    AND pg_catalog.substr(VALUE, 1, 20) = pg_catalog.substr(_pgc_bytes(pg_catalog.array_fill(
        0::bigint, ARRAY[greatest(pg_catalog.octet_length(VALUE) / 8 - 2, 0)])), 1, 20));
CREATE FUNCTION _pgc_ints(_pgc_int_bytes) RETURNS bigint[]
LANGUAGE internal IMMUTABLE STRICT AS 'byteasend';

CREATE DOMAIN _pgc_float_bytes AS bytea CHECK (
    pg_catalog.octet_length(VALUE) % 8 = 4
    AND pg_catalog.substr(VALUE, 1, 20) = pg_catalog.substr(_pgc_bytes(pg_catalog.array_fill(
        0::float8, ARRAY[greatest(pg_catalog.octet_length(VALUE) / 8 - 2, 0)])), 1, 20));
CREATE FUNCTION _pgc_floats(_pgc_float_bytes) RETURNS float8[]
LANGUAGE internal IMMUTABLE STRICT AS 'byteasend';

-- From a batch to rows. The planner inlines these. OFFSET 0 keeps a flat array of lists from being
-- copied again for each row that takes a slice of it.

CREATE FUNCTION _pgc_change_rows(
    failure bytea[], columns bytea[],
    OUT type text, OUT id bigint, OUT contracted_vertices bigint[],
    OUT source bigint, OUT target bigint, OUT cost float8, OUT metric bigint, OUT vertex_order bigint
) RETURNS SETOF record LANGUAGE sql STABLE BEGIN ATOMIC
    SELECT ('{v,e}'::text[])[pg_catalog.unnest(_pgc_ints(columns[1]))::int + 1],
        pg_catalog.unnest(_pgc_ints(columns[2])),
        held[pg_catalog.unnest(pg_catalog.trim_array(held_bounds, 1)) + 1
            : pg_catalog.unnest(held_bounds[2:])],
        pg_catalog.unnest(_pgc_ints(columns[5])),
        pg_catalog.unnest(_pgc_ints(columns[6])),
        pg_catalog.unnest(_pgc_floats(columns[7])),
        pg_catalog.unnest(_pgc_ints(columns[8])),
        pg_catalog.unnest(_pgc_ints(columns[9]))
    FROM (
        SELECT _pgc_ints(columns[3]) AS held, _pgc_ints(columns[4]) AS held_bounds
        WHERE failure IS NULL OR _pgc_raise(failure) OFFSET 0
    ) AS lists;
END;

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

CREATE FUNCTION _pgc_cost_rows(
    failure bytea[], columns bytea[],
    OUT start_vid bigint, OUT end_vid bigint, OUT agg_cost float8
) RETURNS SETOF record LANGUAGE sql STABLE BEGIN ATOMIC
    SELECT pg_catalog.unnest(_pgc_ints(columns[1])),
        pg_catalog.unnest(_pgc_ints(columns[2])),
        pg_catalog.unnest(_pgc_floats(columns[3]))
    WHERE failure IS NULL OR _pgc_raise(failure);
END;

CREATE FUNCTION _pgc_summary(
    failure bytea[], columns float8[],
    OUT vertices bigint, OUT edges bigint, OUT shortcuts bigint, OUT bytes bigint,
    OUT build_time interval
) RETURNS SETOF record LANGUAGE sql STABLE BEGIN ATOMIC
    SELECT columns[1]::bigint, columns[2]::bigint, columns[3]::bigint, columns[4]::bigint,
        pg_catalog.make_interval(secs => columns[5])
    WHERE failure IS NULL OR _pgc_raise(failure);
END;

------------------------------------------------------------------------------------------------
-- Contraction

CREATE FUNCTION pgr_contraction(
    text, directed bool = true, methods int[] = '{1,2}', cycles int = 1, forbidden bigint[] = '{}',
    OUT type text, OUT id bigint, OUT contracted_vertices bigint[],
    OUT source bigint, OUT target bigint, OUT cost float8
) RETURNS SETOF record LANGUAGE sql VOLATILE STRICT BEGIN ATOMIC
    SELECT r.type, r.id, r.contracted_vertices, r.source, r.target, r.cost
    FROM _pgc_contract(_pgc_engine(), $1, directed, _pgc_bytes(methods::bigint[]), cycles,
                       _pgc_bytes(forbidden), _pgc_bytes('{}'::bigint[]), false) AS b,
         _pgc_change_rows(b.failure, b.columns) AS r;
END;
COMMENT ON FUNCTION pgr_contraction(text, bool, int[], int, bigint[]) IS
'Contracts dead ends (method 1) and linear vertices (method 2) of an Edges SQL, and lists the changes.';

CREATE FUNCTION pgr_contraction(
    text, bigint[], max_cycles int = 1, forbidden_vertices bigint[] = '{}',
    directed bool = true,
    OUT type text, OUT id bigint, OUT contracted_vertices bigint[],
    OUT source bigint, OUT target bigint, OUT cost float8
) RETURNS SETOF record LANGUAGE sql VOLATILE STRICT BEGIN ATOMIC
    SELECT r.type, r.id, r.contracted_vertices, r.source, r.target, r.cost
    FROM _pgc_contract(_pgc_engine(), $1, directed, _pgc_bytes($2), max_cycles,
                       _pgc_bytes(forbidden_vertices), _pgc_bytes('{}'::bigint[]), false) AS b,
         _pgc_change_rows(b.failure, b.columns) AS r;
END;
COMMENT ON FUNCTION pgr_contraction(text, bigint[], int, bigint[], bool) IS
'Contracts an Edges SQL by the listed methods (1 dead end, 2 linear), and lists the changes.';

CREATE FUNCTION pgr_contractionDeadEnd(
    text, directed bool = true, forbidden bigint[] = '{}',
    OUT type text, OUT id bigint, OUT contracted_vertices bigint[],
    OUT source bigint, OUT target bigint, OUT cost float8
) RETURNS SETOF record LANGUAGE sql VOLATILE STRICT BEGIN ATOMIC
    SELECT r.type, r.id, r.contracted_vertices, r.source, r.target, r.cost
    FROM _pgc_contract(_pgc_engine(), $1, directed, _pgc_bytes('{1}'::bigint[]), 1,
                       _pgc_bytes(forbidden), _pgc_bytes('{}'::bigint[]), false) AS b,
         _pgc_change_rows(b.failure, b.columns) AS r;
END;
COMMENT ON FUNCTION pgr_contractionDeadEnd(text, bool, bigint[]) IS
'Contracts the dead ends of an Edges SQL, and lists the changes.';

CREATE FUNCTION pgr_contractionLinear(
    text, directed bool = true, forbidden bigint[] = '{}',
    OUT type text, OUT id bigint, OUT contracted_vertices bigint[],
    OUT source bigint, OUT target bigint, OUT cost float8
) RETURNS SETOF record LANGUAGE sql VOLATILE STRICT BEGIN ATOMIC
    SELECT r.type, r.id, r.contracted_vertices, r.source, r.target, r.cost
    FROM _pgc_contract(_pgc_engine(), $1, directed, _pgc_bytes('{2}'::bigint[]), 1,
                       _pgc_bytes(forbidden), _pgc_bytes('{}'::bigint[]), false) AS b,
         _pgc_change_rows(b.failure, b.columns) AS r;
END;
COMMENT ON FUNCTION pgr_contractionLinear(text, bool, bigint[]) IS
'Contracts the linear vertices of an Edges SQL, and lists the changes.';

CREATE FUNCTION pgr_contractGraph(
    text, contraction_order bigint[], max_cycles int = 1, forbidden_vertices bigint[] = '{}',
    directed bool = true,
    OUT seq int,
    OUT type text, OUT id bigint, OUT contracted_vertices bigint[],
    OUT source bigint, OUT target bigint, OUT cost float8
) RETURNS SETOF record LANGUAGE sql VOLATILE STRICT BEGIN ATOMIC
    SELECT r.ordinality::int, r.type, r.id, r.contracted_vertices, r.source, r.target, r.cost
    FROM pgr_contraction($1, contraction_order, max_cycles, forbidden_vertices, directed)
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
    FROM _pgc_contract(_pgc_engine(), edges_sql, directed, _pgc_bytes(methods::bigint[]), cycles,
                       _pgc_bytes(forbidden), _pgc_bytes(forbidden_edges), true) AS b,
         _pgc_edge_rows(b.failure, b.columns) AS r;
END;
COMMENT ON FUNCTION pgr_contractedEdges(text, bool, int[], int, bigint[], bigint[]) IS
'Returns the whole graph that remains after contraction, as rows fit for an Edges SQL.';

CREATE FUNCTION pgr_contractionHierarchies(
    text, directed bool = true, forbidden bigint[] = '{}',
    OUT type text, OUT id bigint, OUT contracted_vertices bigint[],
    OUT source bigint, OUT target bigint, OUT cost float8, OUT metric bigint, OUT vertex_order bigint
) RETURNS SETOF record LANGUAGE sql VOLATILE STRICT BEGIN ATOMIC
    SELECT r.* FROM _pgc_hierarchy(_pgc_engine(), $1, directed, _pgc_bytes(forbidden)) AS b,
        _pgc_change_rows(b.failure, b.columns) AS r;
END;
COMMENT ON FUNCTION pgr_contractionHierarchies(text, bool, bigint[]) IS
'Builds a contraction hierarchy of an Edges SQL, and lists the vertex order and the shortcuts.';

CREATE FUNCTION pgr_contractionHierarchies(
    text, forbidden_vertices bigint[], directed bool = true,
    OUT type text, OUT id bigint, OUT contracted_vertices bigint[],
    OUT source bigint, OUT target bigint, OUT cost float8, OUT metric bigint, OUT vertex_order bigint
) RETURNS SETOF record LANGUAGE sql VOLATILE STRICT BEGIN ATOMIC
    SELECT r.* FROM _pgc_hierarchy(_pgc_engine(), $1, directed, _pgc_bytes(forbidden_vertices)) AS b,
        _pgc_change_rows(b.failure, b.columns) AS r;
END;
COMMENT ON FUNCTION pgr_contractionHierarchies(text, bigint[], bool) IS
'Builds a contraction hierarchy that leaves the forbidden vertices as its core.';

------------------------------------------------------------------------------------------------
-- Stored hierarchies

CREATE FUNCTION pgr_chCreate(
    name text, edges_sql text, directed bool = true,
    OUT vertices bigint, OUT edges bigint, OUT shortcuts bigint, OUT bytes bigint,
    OUT build_time interval
) RETURNS record LANGUAGE sql VOLATILE STRICT BEGIN ATOMIC
    SELECT r.* FROM _pgc_create(_pgc_engine(), name, edges_sql, directed) AS b,
        _pgc_summary(b.failure, b.columns) AS r;
END;
COMMENT ON FUNCTION pgr_chCreate(text, text, bool) IS
'Builds the hierarchy of an Edges SQL, and stores it in a new table of that name.';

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

------------------------------------------------------------------------------------------------
-- Routing. These are not STRICT so that the planner can inline them; NULL still gives no rows.
-- As a subquery, _pgc_engine() runs once in a LATERAL join and not for each row.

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

------------------------------------------------------------------------------------------------
-- Functions named _pgc_* are no interface: any release may change them.

COMMENT ON FUNCTION _pgc_engine() IS 'Internal: loads the engine of this version.';
COMMENT ON FUNCTION _pgc_contract IS 'Internal: dead end and linear contraction.';
COMMENT ON FUNCTION _pgc_hierarchy IS 'Internal: builds a hierarchy.';
COMMENT ON FUNCTION _pgc_create IS 'Internal: creates a hierarchy.';
COMMENT ON FUNCTION _pgc_refresh IS 'Internal: refreshes a hierarchy.';
COMMENT ON FUNCTION _pgc_drop IS 'Internal: drops a hierarchy.';
COMMENT ON FUNCTION _pgc_route IS 'Internal: routes on a hierarchy.';
COMMENT ON FUNCTION _pgc_one_cost IS 'Internal: the cost for one pair.';
COMMENT ON FUNCTION _pgc_pairs IS 'Internal: reads a Combinations SQL.';
COMMENT ON FUNCTION _pgc_raise IS 'Internal: raises a failure of the engine.';
COMMENT ON FUNCTION _pgc_bytes(bigint[]) IS 'Internal: an array as bytes.';
COMMENT ON FUNCTION _pgc_bytes(float8[]) IS 'Internal: an array as bytes.';
COMMENT ON FUNCTION _pgc_ints IS 'Internal: bytes as an array.';
COMMENT ON FUNCTION _pgc_floats IS 'Internal: bytes as an array.';
COMMENT ON FUNCTION _pgc_open IS 'Internal: opens a cursor.';
COMMENT ON FUNCTION _pgc_column_names IS 'Internal: the columns of a cursor.';
COMMENT ON FUNCTION _pgc_fetch IS 'Internal: rows of a cursor.';
COMMENT ON FUNCTION _pgc_fetch_json IS 'Internal: rows of a cursor as JSON.';
COMMENT ON FUNCTION _pgc_read IS 'Internal: rows of a cursor as arrays.';
COMMENT ON FUNCTION _pgc_change_rows IS 'Internal: unpacks a batch of changes.';
COMMENT ON FUNCTION _pgc_edge_rows IS 'Internal: unpacks a batch of edges.';
COMMENT ON FUNCTION _pgc_path_rows IS 'Internal: unpacks a batch of steps.';
COMMENT ON FUNCTION _pgc_cost_rows IS 'Internal: unpacks a batch of costs.';
COMMENT ON FUNCTION _pgc_summary IS 'Internal: unpacks the summary of a build.';
COMMENT ON FUNCTION _pgc_is_hierarchy IS 'Internal: whether a table holds a hierarchy.';
COMMENT ON FUNCTION _pgc_describe IS 'Internal: the header row of a hierarchy.';
