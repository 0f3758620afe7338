-- The options of the stored hierarchies. A table made by version 0.1.0 lacks their columns.

CREATE FUNCTION _pgc_options(relation regclass) RETURNS TABLE (
    format_version int, measure text, customizable bool, restrictions_sql text, u_turn_cost float8,
    updated_edges bigint
) LANGUAGE plpgsql STABLE STRICT ROWS 1 SET search_path = pg_catalog, pg_temp SET row_security = off
SET jit = off AS $$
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
COMMENT ON FUNCTION _pgc_options(regclass) IS 'Internal: the options of a hierarchy.';

CREATE VIEW pgr_hierarchy_options AS
SELECT h.name, h.directed, o.measure, o.customizable, o.restrictions_sql, o.u_turn_cost,
    o.format_version, o.updated_edges
FROM pgr_hierarchies AS h, _pgc_options(pg_catalog.to_regclass(h.name)) AS o;
COMMENT ON VIEW pgr_hierarchy_options IS 'The options of the hierarchies that the caller may read.';
