-- Routes as one row for each leg, with its line.

-- Places come as array_send gives them, and ids as _pgc_bytes does.
CREATE FUNCTION _pgc_legs(
    engine text, name text, stops bytea, are_places bool, driving_side text, keep_direction bool,
    max_distance float8
) RETURNS TABLE (
    failure _pgc_failure, leg int, agg_cost float8, agg_measure float8, edges bytea, line bytea
) LANGUAGE plpython3u STABLE STRICT ROWS 10 COST 10000
\ir ../postgres/own_plans.sql
AS $$
import sys
return sys.modules["pg_contraction " + engine].call(
    "functions.routes", "route", name, stops, are_places, driving_side, keep_direction, max_distance)
$$;
COMMENT ON FUNCTION _pgc_legs(text, text, bytea, bool, text, bool, float8) IS 'Internal: finds legs.';

CREATE FUNCTION _pgc_route(
    name text, stops bytea, are_places bool, driving_side text, keep_direction bool, max_distance float8,
    OUT leg int, OUT agg_cost float8, OUT agg_measure float8, OUT edges bigint[], OUT line bytea
) RETURNS SETOF record LANGUAGE sql STABLE ROWS 10 COST 10000 BEGIN ATOMIC
    SELECT leg, agg_cost, agg_measure, _pgc_ints(edges), line
    FROM _pgc_legs(
        (SELECT _pgc_engine()), name, stops, are_places, driving_side, keep_direction, max_distance);
END;
COMMENT ON FUNCTION _pgc_route(text, bytea, bool, text, bool, float8) IS 'Internal: the rows of a route.';

CREATE FUNCTION pgr_chRoute(
    name text, start bytea, "end" bytea, driving_side text = 'b', keep_direction bool = false,
    max_distance float8 = 1000,
    OUT leg int, OUT agg_cost float8, OUT agg_measure float8, OUT edges bigint[], OUT line bytea
) RETURNS SETOF record LANGUAGE sql STABLE ROWS 1 COST 10000 BEGIN ATOMIC
    SELECT * FROM _pgc_route(
        name, CASE WHEN start IS NOT NULL AND "end" IS NOT NULL THEN pg_catalog.array_send(ARRAY[start, "end"]) END,
        true, driving_side, keep_direction, max_distance) LIMIT 1;
END;
COMMENT ON FUNCTION pgr_chRoute(text, bytea, bytea, text, bool, float8) IS
'The route between two places on a stored hierarchy, with its line.';

CREATE FUNCTION pgr_chRoute(
    name text, stops bytea[], driving_side text = 'b', keep_direction bool = false,
    max_distance float8 = 1000,
    OUT leg int, OUT agg_cost float8, OUT agg_measure float8, OUT edges bigint[], OUT line bytea
) RETURNS SETOF record LANGUAGE sql STABLE ROWS 10 COST 10000 BEGIN ATOMIC
    SELECT * FROM _pgc_route(
        name, pg_catalog.array_send(stops), true, driving_side, keep_direction, max_distance);
END;
COMMENT ON FUNCTION pgr_chRoute(text, bytea[], text, bool, float8) IS
'The route through some places on a stored hierarchy, with a line for each leg.';

CREATE FUNCTION pgr_chRoute(
    name text, start bigint, "end" bigint, driving_side text = 'b', keep_direction bool = false,
    max_distance float8 = 1000,
    OUT leg int, OUT agg_cost float8, OUT agg_measure float8, OUT edges bigint[], OUT line bytea
) RETURNS SETOF record LANGUAGE sql STABLE ROWS 1 COST 10000 BEGIN ATOMIC
    SELECT * FROM _pgc_route(
        name, CASE WHEN start IS NOT NULL AND "end" IS NOT NULL THEN _pgc_bytes(ARRAY[start, "end"]) END,
        false, driving_side, keep_direction, max_distance) LIMIT 1;
END;
COMMENT ON FUNCTION pgr_chRoute(text, bigint, bigint, text, bool, float8) IS
'The route between two vertices or points on a stored hierarchy, with its line.';

CREATE FUNCTION pgr_chRoute(
    name text, stops bigint[], driving_side text = 'b', keep_direction bool = false,
    max_distance float8 = 1000,
    OUT leg int, OUT agg_cost float8, OUT agg_measure float8, OUT edges bigint[], OUT line bytea
) RETURNS SETOF record LANGUAGE sql STABLE ROWS 10 COST 10000 BEGIN ATOMIC
    SELECT * FROM _pgc_route(name, _pgc_bytes(stops), false, driving_side, keep_direction, max_distance);
END;
COMMENT ON FUNCTION pgr_chRoute(text, bigint[], text, bool, float8) IS
'The route through some vertices or points on a stored hierarchy, with a line for each leg.';
