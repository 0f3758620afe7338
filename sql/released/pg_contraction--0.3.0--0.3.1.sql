\echo Use "ALTER EXTENSION pg_contraction UPDATE" to load this file. \quit

-- Loading the engine. Functions named _pgc_* are no interface.

-- The only function that knows the version, which it returns. Every other PL/Python function takes
-- that as `engine`, calls the loader of that name, and returns batches of columns or one failure.
-- SECURITY DEFINER, because only a superuser may ask where the server's libraries are. VOLATILE,
-- so that the planner, which calls STABLE functions for its estimates, never reaches the engine.
CREATE OR REPLACE FUNCTION _pgc_engine() RETURNS text
LANGUAGE plpython3u VOLATILE SECURITY DEFINER AS $$
import sys
version = "0.3.1"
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

-- Telling a hierarchy's table from others.

-- PL/pgSQL keeps its plan, which takes a SQL function most of a millisecond in each statement.
-- The numbers are the oids of built-in types, which never change.
CREATE OR REPLACE FUNCTION _pgc_is_hierarchy(relation oid) RETURNS bool
LANGUAGE plpgsql STABLE STRICT SET search_path = pg_catalog, pg_temp SET jit = off AS $$
BEGIN
    RETURN EXISTS (SELECT FROM pg_class WHERE oid = relation AND relkind = 'r')
        AND ARRAY(SELECT concat(attname, ' ', atttypid) FROM pg_attribute WHERE attrelid = relation) @> '{
            part 23, edges_sql 25, search_path 25, created_by 25, directed 16, vertices 20, edges 20,
            shortcuts 20, bytes 20, built_at 1184, build_time 1186, ch_data 17}';
END
$$;
COMMENT ON FUNCTION _pgc_is_hierarchy(oid) IS 'Internal: whether a table holds a hierarchy.';

-- What is nearest to a vertex.

CREATE OR REPLACE FUNCTION _pgc_nearest_batches(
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

CREATE OR REPLACE FUNCTION _pgc_nearest(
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

CREATE OR REPLACE FUNCTION pgr_chNearest(
    name text, start_vids bigint[], end_vids bigint[], k int = 1,
    max_cost float8 = 'Infinity', reverse bool = false,
    OUT start_vid bigint, OUT end_vid bigint, OUT agg_cost float8, OUT rank int
) RETURNS SETOF record LANGUAGE sql STABLE ROWS 1000 COST 10000 BEGIN ATOMIC
    SELECT * FROM _pgc_nearest(name, _pgc_bytes(start_vids), _pgc_bytes(end_vids), k, max_cost, reverse);
END;
COMMENT ON FUNCTION pgr_chNearest(text, bigint[], bigint[], int, float8, bool) IS
'The k nearest ends for each start on a stored hierarchy.';

CREATE OR REPLACE FUNCTION pgr_chNearest(
    name text, start_vid bigint, end_vids bigint[], k int = 1,
    max_cost float8 = 'Infinity', reverse bool = false,
    OUT start_vid bigint, OUT end_vid bigint, OUT agg_cost float8, OUT rank int
) RETURNS SETOF record LANGUAGE sql STABLE ROWS 5 COST 10000 BEGIN ATOMIC
    SELECT * FROM _pgc_nearest(name, int8send(start_vid), _pgc_bytes(end_vids), k, max_cost, reverse)
    LIMIT greatest(k, 1);  -- for the planner's estimate
END;
COMMENT ON FUNCTION pgr_chNearest(text, bigint, bigint[], int, float8, bool) IS
'The k nearest ends for one start on a stored hierarchy.';

