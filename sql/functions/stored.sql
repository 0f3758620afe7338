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
    "functions.stored", "create",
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
    "functions.stored", "refresh", name, keep_order)
$$;
COMMENT ON FUNCTION _pgc_refresh(text, text, bool) IS 'Internal: refreshes a hierarchy.';

CREATE FUNCTION _pgc_drop(
    engine text, name text, if_exists bool
) RETURNS TABLE (
    failure _pgc_failure, existed bool
) LANGUAGE plpython3u VOLATILE STRICT ROWS 1 AS $$
import sys
return sys.modules["pg_contraction " + engine].call(
    "functions.stored", "drop", name, if_exists)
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
