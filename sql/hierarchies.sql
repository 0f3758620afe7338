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
