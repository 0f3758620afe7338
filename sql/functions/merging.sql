-- Merging without loss.

CREATE FUNCTION pgr_mergedEdges(
    edges_sql text, directed bool = true, forbidden bigint[] = '{}',
    OUT id bigint, OUT source bigint, OUT target bigint, OUT cost float8, OUT reverse_cost float8,
    OUT is_new bool, OUT path_vertices bigint[], OUT path_edges bigint[]
) RETURNS SETOF record LANGUAGE sql VOLATILE STRICT COST 100000 BEGIN ATOMIC
    SELECT * FROM _pgc_edges(edges_sql, directed, forbidden, '{}'::bigint[], 0, '{}'::bigint[], true);
END;
COMMENT ON FUNCTION pgr_mergedEdges(text, bool, bigint[]) IS
'Merges each chain of edges between two junctions into one edge, and loses no road.';
