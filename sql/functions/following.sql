-- Starting, mending and ending the following of a table.

CREATE FUNCTION _pgc_follow(engine text, name text, followed oid, id_column text[])
RETURNS TABLE (failure _pgc_failure, is_new bool) LANGUAGE plpython3u VOLATILE STRICT ROWS 1 AS $$
import sys
return sys.modules["pg_contraction " + engine].call(
    "functions.following", "follow", name, followed, id_column)
$$;
COMMENT ON FUNCTION _pgc_follow(text, text, oid, text[]) IS 'Internal: starts following.';

CREATE FUNCTION _pgc_unfollow(engine text, name text, followed oid)
RETURNS TABLE (failure _pgc_failure, existed bool) LANGUAGE plpython3u VOLATILE ROWS 1 AS $$
import sys
return sys.modules["pg_contraction " + engine].call("functions.following", "unfollow", name, followed)
$$;
COMMENT ON FUNCTION _pgc_unfollow(text, text, oid) IS 'Internal: ends following.';

CREATE FUNCTION _pgc_adopt(engine text, name text, edges_sql text, restrictions_sql text)
RETURNS TABLE (
    failure _pgc_failure, vertices bigint, edges bigint, shortcuts bigint, bytes bigint,
    build_time interval
) LANGUAGE plpython3u VOLATILE STRICT ROWS 1 AS $$
import sys
return sys.modules["pg_contraction " + engine].call(
    "functions.following", "adopt", name, edges_sql, restrictions_sql)
$$;
COMMENT ON FUNCTION _pgc_adopt(text, text, text, text) IS 'Internal: makes the owner the creator.';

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
