-- The rows of all functions that contract an Edges SQL: lists of changes, and whole graphs.
--
-- The two SQL functions are not STRICT or VOLATILE, so that the planner inlines them and their
-- callers store the rows only once. They call the engine in a SELECT list, where each batch is
-- unpacked before the next is made. OFFSET 0 keeps a flat array of lists from being made again for
-- each row that takes a slice.

CREATE FUNCTION _pgc_change_batches(
    engine text, edges_sql text, directed bool, forbidden bytea, methods bytea, cycles int,
    is_hierarchy bool
) RETURNS TABLE (
    failure _pgc_failure, type text, id bytea, contracted_vertices bytea,
    contracted_vertices_bounds bytea, source bytea, target bytea, cost bytea, metric bytea,
    vertex_order bytea
) LANGUAGE plpython3u VOLATILE STRICT ROWS 100 AS $$
import sys
return sys.modules["pg_contraction " + engine].call(
    "functions.contracted_rows", "changes", edges_sql, directed, forbidden, methods, cycles, is_hierarchy)
$$;
COMMENT ON FUNCTION _pgc_change_batches(text, text, bool, bytea, bytea, int, bool) IS
'Internal: contracts a graph.';

-- A batch has rows of one type, and leaves out the columns that are -1 or empty for that type.
CREATE FUNCTION _pgc_changes(
    edges_sql text, directed bool, forbidden bigint[], methods bigint[], cycles int, is_hierarchy bool,
    OUT type text, OUT id bigint, OUT contracted_vertices bigint[],
    OUT source bigint, OUT target bigint, OUT cost float8, OUT metric bigint, OUT vertex_order bigint
) RETURNS SETOF record LANGUAGE sql STABLE BEGIN ATOMIC
    SELECT type, id, coalesce(held, '{}'), coalesce(source, '-1'), coalesce(target, '-1'),
        coalesce(cost, '-1'), coalesce(metric, '-1'), coalesce(vertex_order, '-1')
    FROM (
        SELECT type, pg_catalog.unnest(_pgc_ints(id)) AS id,
            held[pg_catalog.unnest(pg_catalog.trim_array(held_bounds, 1)) + 1
                : pg_catalog.unnest(held_bounds[2:])] AS held,
            pg_catalog.unnest(_pgc_ints(source)) AS source,
            pg_catalog.unnest(_pgc_ints(target)) AS target,
            pg_catalog.unnest(_pgc_floats(cost)) AS cost,
            pg_catalog.unnest(_pgc_ints(metric)) AS metric,
            pg_catalog.unnest(_pgc_ints(vertex_order)) AS vertex_order
        FROM (
            SELECT (b).*, _pgc_ints((b).contracted_vertices) AS held,
                _pgc_ints((b).contracted_vertices_bounds) AS held_bounds
            FROM (SELECT _pgc_change_batches(_pgc_engine(), edges_sql, directed, _pgc_bytes(forbidden),
                                             _pgc_bytes(methods), cycles, is_hierarchy)) AS batches (b)
            OFFSET 0
        ) AS batch
    ) AS unpacked;
END;
COMMENT ON FUNCTION _pgc_changes(text, bool, bigint[], bigint[], int, bool) IS
'Internal: the changes that a contraction or a hierarchy makes.';

CREATE FUNCTION _pgc_edge_batches(
    engine text, edges_sql text, directed bool, forbidden bytea, methods bytea, cycles int,
    forbidden_edges bytea, is_merged bool
) RETURNS TABLE (
    failure _pgc_failure, id bytea, source bytea, target bytea, cost bytea, reverse_cost bytea,
    is_new bytea, vertices bytea, vertices_bounds bytea, path_edges bytea, path_edges_bounds bytea
) LANGUAGE plpython3u VOLATILE STRICT ROWS 100 AS $$
import sys
return sys.modules["pg_contraction " + engine].call(
    "functions.contracted_rows", "edges",
    edges_sql, directed, forbidden, methods, cycles, forbidden_edges, is_merged)
$$;
COMMENT ON FUNCTION _pgc_edge_batches(text, text, bool, bytea, bytea, int, bytea, bool) IS
'Internal: contracts or merges edges.';

CREATE FUNCTION _pgc_edges(
    edges_sql text, directed bool, forbidden bigint[], methods bigint[], cycles int,
    forbidden_edges bigint[], is_merged bool,
    OUT id bigint, OUT source bigint, OUT target bigint, OUT cost float8, OUT reverse_cost float8,
    OUT is_new bool, OUT vertices bigint[], OUT path_edges bigint[]
) RETURNS SETOF record LANGUAGE sql STABLE BEGIN ATOMIC
    SELECT pg_catalog.unnest(_pgc_ints(id)),
        pg_catalog.unnest(_pgc_ints(source)),
        pg_catalog.unnest(_pgc_ints(target)),
        pg_catalog.unnest(_pgc_floats(cost)),
        pg_catalog.unnest(_pgc_floats(reverse_cost)),
        pg_catalog.unnest(_pgc_ints(is_new)) <> 0,
        held[pg_catalog.unnest(pg_catalog.trim_array(held_bounds, 1)) + 1
            : pg_catalog.unnest(held_bounds[2:])],
        path[pg_catalog.unnest(pg_catalog.trim_array(path_bounds, 1)) + 1
            : pg_catalog.unnest(path_bounds[2:])]
    FROM (
        SELECT (b).*, _pgc_ints((b).vertices) AS held, _pgc_ints((b).vertices_bounds) AS held_bounds,
            _pgc_ints((b).path_edges) AS path, _pgc_ints((b).path_edges_bounds) AS path_bounds
        FROM (SELECT _pgc_edge_batches(_pgc_engine(), edges_sql, directed, _pgc_bytes(forbidden),
                                       _pgc_bytes(methods), cycles, _pgc_bytes(forbidden_edges),
                                       is_merged)) AS batches (b)
        OFFSET 0
    ) AS batch;
END;
COMMENT ON FUNCTION _pgc_edges(text, bool, bigint[], bigint[], int, bigint[], bool) IS
'Internal: the graph that remains after contracting or merging.';
