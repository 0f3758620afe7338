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
