-- Alternative routes.

-- The two stops come as those of _pgc_legs do.
CREATE FUNCTION _pgc_alternatives(
    engine text, name text, stops bytea, are_places bool, k int, max_stretch float8, max_overlap float8,
    driving_side text, max_distance float8
) RETURNS TABLE (
    failure _pgc_failure, rank int, agg_cost float8, agg_measure float8, overlap float8, edges bytea,
    line bytea
) LANGUAGE plpython3u STABLE STRICT ROWS 3 COST 10000
\ir ../postgres/own_plans.sql
AS $$
import sys
return sys.modules["pg_contraction " + engine].call(
    "functions.alternatives", "alternatives", name, stops, are_places, k, max_stretch, max_overlap,
    driving_side, max_distance)
$$;
COMMENT ON FUNCTION _pgc_alternatives(text, text, bytea, bool, int, float8, float8, text, float8) IS
'Internal: finds alternatives.';

CREATE FUNCTION pgr_chAlternatives(
    name text, start bytea, "end" bytea, k int = 3, max_stretch float8 = 1.25, max_overlap float8 = 0.8,
    driving_side text = 'b', max_distance float8 = 1000,
    OUT rank int, OUT agg_cost float8, OUT agg_measure float8, OUT overlap float8, OUT edges bigint[],
    OUT line bytea
) RETURNS SETOF record LANGUAGE sql STABLE ROWS 3 COST 10000 BEGIN ATOMIC
    SELECT rank, agg_cost, agg_measure, overlap, _pgc_ints(edges), line FROM _pgc_alternatives(
        (SELECT _pgc_engine()), name,
        CASE WHEN start IS NOT NULL AND "end" IS NOT NULL THEN pg_catalog.array_send(ARRAY[start, "end"]) END,
        true, k, max_stretch, max_overlap, driving_side, max_distance);
END;
COMMENT ON FUNCTION pgr_chAlternatives(text, bytea, bytea, int, float8, float8, text, float8) IS
'A cheapest route between two places, and some good routes that differ from it.';

CREATE FUNCTION pgr_chAlternatives(
    name text, start bigint, "end" bigint, k int = 3, max_stretch float8 = 1.25, max_overlap float8 = 0.8,
    driving_side text = 'b', max_distance float8 = 1000,
    OUT rank int, OUT agg_cost float8, OUT agg_measure float8, OUT overlap float8, OUT edges bigint[],
    OUT line bytea
) RETURNS SETOF record LANGUAGE sql STABLE ROWS 3 COST 10000 BEGIN ATOMIC
    SELECT rank, agg_cost, agg_measure, overlap, _pgc_ints(edges), line FROM _pgc_alternatives(
        (SELECT _pgc_engine()), name,
        CASE WHEN start IS NOT NULL AND "end" IS NOT NULL THEN _pgc_bytes(ARRAY[start, "end"]) END,
        false, k, max_stretch, max_overlap, driving_side, max_distance);
END;
COMMENT ON FUNCTION pgr_chAlternatives(text, bigint, bigint, int, float8, float8, text, float8) IS
'A cheapest route between two vertices or points, and some good routes that differ from it.';
