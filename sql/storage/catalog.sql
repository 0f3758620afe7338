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
