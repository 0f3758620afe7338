-- The stretches of edges that can be driven within a distance.

-- The roots come as the stops of _pgc_legs do.
CREATE FUNCTION _pgc_stretch_batches(
    engine text, name text, roots bytea, are_places bool, distance float8, equicost bool, reverse bool,
    max_distance float8
) RETURNS TABLE (
    failure _pgc_failure, start_vid bytea, edge bytea, from_fraction bytea, to_fraction bytea,
    from_cost bytea, to_cost bytea, line bytea, line_starts bytea, line_sizes bytea
) LANGUAGE plpython3u STABLE STRICT ROWS 100 COST 50000
\ir ../postgres/own_plans.sql
AS $$
import sys
return sys.modules["pg_contraction " + engine].call(
    "functions.reached_edges", "reached_edges", name, roots, are_places, distance, equicost, reverse, max_distance)
$$;
COMMENT ON FUNCTION _pgc_stretch_batches(text, text, bytea, bool, float8, bool, bool, float8) IS
'Internal: finds stretches.';

CREATE FUNCTION _pgc_stretches(
    name text, roots bytea, are_places bool, distance float8, equicost bool, reverse bool,
    max_distance float8,
    OUT start_vid bigint, OUT edge bigint, OUT from_fraction float8, OUT to_fraction float8,
    OUT from_cost float8, OUT to_cost float8, OUT line bytea
) RETURNS SETOF record LANGUAGE sql STABLE ROWS 1000 COST 50000 BEGIN ATOMIC
    SELECT pg_catalog.unnest(_pgc_ints(start_vid)),
        pg_catalog.unnest(_pgc_ints(edge)),
        pg_catalog.unnest(_pgc_floats(from_fraction)),
        pg_catalog.unnest(_pgc_floats(to_fraction)),
        pg_catalog.unnest(_pgc_floats(from_cost)),
        pg_catalog.unnest(_pgc_floats(to_cost)),
        pg_catalog.substr(line, pg_catalog.unnest(_pgc_ints(line_starts))::int,
                          pg_catalog.unnest(_pgc_ints(line_sizes))::int)
    FROM _pgc_stretch_batches(
        (SELECT _pgc_engine()), name, roots, are_places, distance, equicost, reverse, max_distance);
END;
COMMENT ON FUNCTION _pgc_stretches(text, bytea, bool, float8, bool, bool, float8) IS
'Internal: the rows of stretches.';

CREATE FUNCTION pgr_chReachedEdges(
    name text, root bytea, distance float8, equicost bool = false, reverse bool = false,
    max_distance float8 = 1000,
    OUT start_vid bigint, OUT edge bigint, OUT from_fraction float8, OUT to_fraction float8,
    OUT from_cost float8, OUT to_cost float8, OUT line bytea
) RETURNS SETOF record LANGUAGE sql STABLE ROWS 1000 COST 50000 BEGIN ATOMIC
    SELECT * FROM _pgc_stretches(
        name, CASE WHEN root IS NOT NULL THEN pg_catalog.array_send(ARRAY[root]) END, true,
        distance, equicost, reverse, max_distance);
END;
COMMENT ON FUNCTION pgr_chReachedEdges(text, bytea, float8, bool, bool, float8) IS
'The stretches of edges within a distance of a place on a stored hierarchy, with their lines.';

CREATE FUNCTION pgr_chReachedEdges(
    name text, roots bytea[], distance float8, equicost bool = false, reverse bool = false,
    max_distance float8 = 1000,
    OUT start_vid bigint, OUT edge bigint, OUT from_fraction float8, OUT to_fraction float8,
    OUT from_cost float8, OUT to_cost float8, OUT line bytea
) RETURNS SETOF record LANGUAGE sql STABLE ROWS 1000 COST 50000 BEGIN ATOMIC
    SELECT * FROM _pgc_stretches(
        name, pg_catalog.array_send(roots), true,
        distance, equicost, reverse, max_distance);
END;
COMMENT ON FUNCTION pgr_chReachedEdges(text, bytea[], float8, bool, bool, float8) IS
'The stretches of edges within a distance of each place on a stored hierarchy, with their lines.';

CREATE FUNCTION pgr_chReachedEdges(
    name text, root bigint, distance float8, equicost bool = false, reverse bool = false,
    max_distance float8 = 1000,
    OUT start_vid bigint, OUT edge bigint, OUT from_fraction float8, OUT to_fraction float8,
    OUT from_cost float8, OUT to_cost float8, OUT line bytea
) RETURNS SETOF record LANGUAGE sql STABLE ROWS 1000 COST 50000 BEGIN ATOMIC
    SELECT * FROM _pgc_stretches(
        name, int8send(root), false,
        distance, equicost, reverse, max_distance);
END;
COMMENT ON FUNCTION pgr_chReachedEdges(text, bigint, float8, bool, bool, float8) IS
'The stretches of edges within a distance of a vertex or a point on a stored hierarchy, with their lines.';

CREATE FUNCTION pgr_chReachedEdges(
    name text, roots bigint[], distance float8, equicost bool = false, reverse bool = false,
    max_distance float8 = 1000,
    OUT start_vid bigint, OUT edge bigint, OUT from_fraction float8, OUT to_fraction float8,
    OUT from_cost float8, OUT to_cost float8, OUT line bytea
) RETURNS SETOF record LANGUAGE sql STABLE ROWS 1000 COST 50000 BEGIN ATOMIC
    SELECT * FROM _pgc_stretches(
        name, _pgc_bytes(roots), false,
        distance, equicost, reverse, max_distance);
END;
COMMENT ON FUNCTION pgr_chReachedEdges(text, bigint[], float8, bool, bool, float8) IS
'The stretches of edges within a distance of each vertex or point on a stored hierarchy, with their lines.';
