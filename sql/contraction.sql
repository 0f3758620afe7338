-- Dead end and linear contraction.

CREATE FUNCTION _pgc_contract(
    engine text, edges_sql text, directed bool, methods bytea, cycles int, forbidden bytea,
    forbidden_edges bytea, whole_graph bool
) RETURNS TABLE (failure bytea[], columns bytea[]) LANGUAGE plpython3u VOLATILE STRICT ROWS 1 AS $$
import sys
return sys.modules["pg_contraction " + engine].call(
    "contraction", "contract",
    edges_sql, directed, methods, cycles, forbidden, forbidden_edges, whole_graph)
$$;
COMMENT ON FUNCTION _pgc_contract IS 'Internal: dead end and linear contraction.';

-- Not STRICT or VOLATILE, so that the planner inlines it and its callers store the rows only once.
-- A batch has rows of one type. OFFSET 0 keeps its flat array of lists from being copied again for
-- each row that takes a slice.
CREATE FUNCTION _pgc_changes(
    edges_sql text, directed bool, methods bigint[], cycles int, forbidden bigint[],
    OUT type text, OUT id bigint, OUT contracted_vertices bigint[],
    OUT source bigint, OUT target bigint, OUT cost float8
) RETURNS SETOF record LANGUAGE sql STABLE BEGIN ATOMIC
    SELECT type, pg_catalog.unnest(_pgc_ints(columns[2])),
        held[pg_catalog.unnest(pg_catalog.trim_array(held_bounds, 1)) + 1
            : pg_catalog.unnest(held_bounds[2:])],
        pg_catalog.unnest(_pgc_ints(columns[5])),
        pg_catalog.unnest(_pgc_ints(columns[6])),
        pg_catalog.unnest(_pgc_floats(columns[7]))
    FROM (
        SELECT CASE (_pgc_ints((b).columns[1]))[1] WHEN 1 THEN 'e' ELSE 'v' END AS type, (b).columns,
            _pgc_ints((b).columns[3]) AS held, _pgc_ints((b).columns[4]) AS held_bounds
        FROM (SELECT _pgc_contract(_pgc_engine(), edges_sql, directed, _pgc_bytes(methods), cycles,
                                   _pgc_bytes(forbidden), _pgc_bytes('{}'::bigint[]), false)) AS batches (b)
        WHERE (b).failure IS NULL OR _pgc_raise((b).failure) OFFSET 0
    ) AS batch;
END;
COMMENT ON FUNCTION _pgc_changes IS 'Internal: the rows of pgr_contraction.';

CREATE FUNCTION _pgc_edge_rows(
    failure bytea[], columns bytea[],
    OUT id bigint, OUT source bigint, OUT target bigint, OUT cost float8, OUT reverse_cost float8,
    OUT is_new bool, OUT contracted_vertices bigint[], OUT path_edges bigint[]
) RETURNS SETOF record LANGUAGE sql STABLE BEGIN ATOMIC
    SELECT pg_catalog.unnest(_pgc_ints(columns[1])),
        pg_catalog.unnest(_pgc_ints(columns[2])),
        pg_catalog.unnest(_pgc_ints(columns[3])),
        pg_catalog.unnest(_pgc_floats(columns[4])),
        pg_catalog.unnest(_pgc_floats(columns[5])),
        pg_catalog.unnest(_pgc_ints(columns[6])) <> 0,
        held[pg_catalog.unnest(pg_catalog.trim_array(held_bounds, 1)) + 1
            : pg_catalog.unnest(held_bounds[2:])],
        path[pg_catalog.unnest(pg_catalog.trim_array(path_bounds, 1)) + 1
            : pg_catalog.unnest(path_bounds[2:])]
    FROM (
        SELECT _pgc_ints(columns[7]) AS held, _pgc_ints(columns[8]) AS held_bounds,
            _pgc_ints(columns[9]) AS path, _pgc_ints(columns[10]) AS path_bounds
        WHERE failure IS NULL OR _pgc_raise(failure) OFFSET 0
    ) AS lists;
END;
COMMENT ON FUNCTION _pgc_edge_rows IS 'Internal: unpacks a batch of edges.';

CREATE FUNCTION pgr_contraction(
    edges_sql text, directed bool = true, methods int[] = '{1,2}', cycles int = 1,
    forbidden bigint[] = '{}',
    OUT type text, OUT id bigint, OUT contracted_vertices bigint[],
    OUT source bigint, OUT target bigint, OUT cost float8
) RETURNS SETOF record LANGUAGE sql VOLATILE STRICT BEGIN ATOMIC
    SELECT * FROM _pgc_changes(edges_sql, directed, methods::bigint[], cycles, forbidden);
END;
COMMENT ON FUNCTION pgr_contraction(text, bool, int[], int, bigint[]) IS
'Contracts dead ends (method 1) and linear vertices (method 2) of an Edges SQL, and lists the changes.';

CREATE FUNCTION pgr_contraction(
    edges_sql text, contraction_order bigint[], max_cycles int = 1,
    forbidden_vertices bigint[] = '{}', directed bool = true,
    OUT type text, OUT id bigint, OUT contracted_vertices bigint[],
    OUT source bigint, OUT target bigint, OUT cost float8
) RETURNS SETOF record LANGUAGE sql VOLATILE STRICT BEGIN ATOMIC
    SELECT * FROM _pgc_changes(edges_sql, directed, contraction_order, max_cycles, forbidden_vertices);
END;
COMMENT ON FUNCTION pgr_contraction(text, bigint[], int, bigint[], bool) IS
'Contracts an Edges SQL by the listed methods (1 dead end, 2 linear), and lists the changes.';

CREATE FUNCTION pgr_contractionDeadEnd(
    edges_sql text, directed bool = true, forbidden bigint[] = '{}',
    OUT type text, OUT id bigint, OUT contracted_vertices bigint[],
    OUT source bigint, OUT target bigint, OUT cost float8
) RETURNS SETOF record LANGUAGE sql VOLATILE STRICT BEGIN ATOMIC
    SELECT * FROM _pgc_changes(edges_sql, directed, '{1}', 1, forbidden);
END;
COMMENT ON FUNCTION pgr_contractionDeadEnd(text, bool, bigint[]) IS
'Contracts the dead ends of an Edges SQL, and lists the changes.';

CREATE FUNCTION pgr_contractionLinear(
    edges_sql text, directed bool = true, forbidden bigint[] = '{}',
    OUT type text, OUT id bigint, OUT contracted_vertices bigint[],
    OUT source bigint, OUT target bigint, OUT cost float8
) RETURNS SETOF record LANGUAGE sql VOLATILE STRICT BEGIN ATOMIC
    SELECT * FROM _pgc_changes(edges_sql, directed, '{2}', 1, forbidden);
END;
COMMENT ON FUNCTION pgr_contractionLinear(text, bool, bigint[]) IS
'Contracts the linear vertices of an Edges SQL, and lists the changes.';

CREATE FUNCTION pgr_contractGraph(
    edges_sql text, contraction_order bigint[], max_cycles int = 1,
    forbidden_vertices bigint[] = '{}', directed bool = true,
    OUT seq int,
    OUT type text, OUT id bigint, OUT contracted_vertices bigint[],
    OUT source bigint, OUT target bigint, OUT cost float8
) RETURNS SETOF record LANGUAGE sql VOLATILE STRICT BEGIN ATOMIC
    SELECT r.ordinality::int, r.type, r.id, r.contracted_vertices, r.source, r.target, r.cost
    FROM pgr_contraction(edges_sql, contraction_order, max_cycles, forbidden_vertices, directed)
        WITH ORDINALITY AS r;
END;
COMMENT ON FUNCTION pgr_contractGraph(text, bigint[], int, bigint[], bool) IS
'pgr_contraction under its pgRouting 2.x name, with numbered rows.';

CREATE FUNCTION pgr_contractedEdges(
    edges_sql text, directed bool = true, methods int[] = '{1,2}', cycles int = 1,
    forbidden bigint[] = '{}', forbidden_edges bigint[] = '{}',
    OUT id bigint, OUT source bigint, OUT target bigint, OUT cost float8, OUT reverse_cost float8,
    OUT is_new bool, OUT contracted_vertices bigint[], OUT path_edges bigint[]
) RETURNS SETOF record LANGUAGE sql VOLATILE STRICT BEGIN ATOMIC
    SELECT r.*
    FROM (SELECT _pgc_contract(_pgc_engine(), edges_sql, directed, _pgc_bytes(methods::bigint[]), cycles,
                               _pgc_bytes(forbidden), _pgc_bytes(forbidden_edges), true)) AS batches (b),
         _pgc_edge_rows((b).failure, (b).columns) AS r;
END;
COMMENT ON FUNCTION pgr_contractedEdges(text, bool, int[], int, bigint[], bigint[]) IS
'Returns the whole graph that remains after contraction, as rows fit for an Edges SQL.';
