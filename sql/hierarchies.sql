-- A contraction hierarchy as rows.

CREATE FUNCTION _pgc_hierarchy(
    engine text, edges_sql text, directed bool, forbidden bytea
) RETURNS TABLE (failure bytea[], columns bytea[]) LANGUAGE plpython3u VOLATILE STRICT ROWS 1 AS $$
import sys
return sys.modules["pg_contraction " + engine].call(
    "contraction", "hierarchy", edges_sql, directed, forbidden)
$$;
COMMENT ON FUNCTION _pgc_hierarchy IS 'Internal: builds a hierarchy.';

CREATE FUNCTION pgr_contractionHierarchies(
    edges_sql text, directed bool = true, forbidden bigint[] = '{}',
    OUT type text, OUT id bigint, OUT contracted_vertices bigint[],
    OUT source bigint, OUT target bigint, OUT cost float8, OUT metric bigint, OUT vertex_order bigint
) RETURNS SETOF record LANGUAGE sql VOLATILE STRICT BEGIN ATOMIC
    SELECT r.*
    FROM (SELECT _pgc_hierarchy(_pgc_engine(), edges_sql, directed, _pgc_bytes(forbidden)))
            AS batches (b),
         _pgc_change_rows((b).failure, (b).columns) AS r;
END;
COMMENT ON FUNCTION pgr_contractionHierarchies(text, bool, bigint[]) IS
'Builds a contraction hierarchy of an Edges SQL, and lists the vertex order and the shortcuts.';

CREATE FUNCTION pgr_contractionHierarchies(
    edges_sql text, forbidden_vertices bigint[], directed bool = true,
    OUT type text, OUT id bigint, OUT contracted_vertices bigint[],
    OUT source bigint, OUT target bigint, OUT cost float8, OUT metric bigint, OUT vertex_order bigint
) RETURNS SETOF record LANGUAGE sql VOLATILE STRICT BEGIN ATOMIC
    SELECT r.*
    FROM (SELECT _pgc_hierarchy(_pgc_engine(), edges_sql, directed, _pgc_bytes(forbidden_vertices)))
            AS batches (b),
         _pgc_change_rows((b).failure, (b).columns) AS r;
END;
COMMENT ON FUNCTION pgr_contractionHierarchies(text, bigint[], bool) IS
'Builds a contraction hierarchy that leaves the forbidden vertices as its core.';
