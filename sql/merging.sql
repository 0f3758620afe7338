-- Merging without loss.

-- For each printed value of a type, the place (from 0) of the first one that equals it.
CREATE FUNCTION _pgc_first_equal(printed bytea[], type oid) RETURNS bigint[]
LANGUAGE plpgsql STRICT SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    firsts bigint[];
BEGIN
    EXECUTE format(
        'SELECT array_agg(first - 1 ORDER BY place) FROM ('
        '    SELECT min(place) AS first, unnest(array_agg(place)) AS place'
        '    FROM unnest($1) WITH ORDINALITY AS given (bytes, place)'
        '    GROUP BY convert_from(bytes, getdatabaseencoding())::%s) AS groups',
        format_type(type, -1))
    INTO firsts USING printed;
    RETURN coalesce(firsts, '{}');
END
$$;
COMMENT ON FUNCTION _pgc_first_equal(bytea[], oid) IS 'Internal: groups printed values by equality.';

CREATE FUNCTION pgr_mergedEdges(
    edges_sql text, directed bool = true, forbidden bigint[] = '{}',
    OUT id bigint, OUT source bigint, OUT target bigint, OUT cost float8, OUT reverse_cost float8,
    OUT is_new bool, OUT path_vertices bigint[], OUT path_edges bigint[]
) RETURNS SETOF record LANGUAGE sql VOLATILE STRICT COST 100000 BEGIN ATOMIC
    SELECT * FROM _pgc_edges(edges_sql, directed, forbidden, '{}'::bigint[], 0, '{}'::bigint[], true);
END;
COMMENT ON FUNCTION pgr_mergedEdges(text, bool, bigint[]) IS
'Merges each chain of edges between two junctions into one edge, and loses no road.';
