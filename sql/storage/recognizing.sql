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
