-- Putting places on the nearest edges.

CREATE FUNCTION _pgc_read_places(engine text, places_sql text)
RETURNS TABLE (failure _pgc_failure, columns bytea) LANGUAGE plpython3u VOLATILE STRICT ROWS 1 AS $$
import sys
return sys.modules["pg_contraction " + engine].call("functions.snapping", "places", places_sql)
$$;
COMMENT ON FUNCTION _pgc_read_places(text, text) IS 'Internal: reads a Places SQL.';

-- STABLE for the reason that _pgc_combinations is.
CREATE FUNCTION _pgc_places(places_sql text) RETURNS bytea
LANGUAGE sql STABLE STRICT COST 10000 BEGIN ATOMIC
    SELECT columns FROM _pgc_read_places(_pgc_engine(), places_sql);
END;
COMMENT ON FUNCTION _pgc_places(text) IS 'Internal: the columns of a Places SQL.';

CREATE FUNCTION _pgc_snap_batches(
    engine text, name text, places bytea, max_distance float8
) RETURNS TABLE (
    failure _pgc_failure, pid bytea, edge_id bytea, fraction bytea, side bytea, distance bytea
) LANGUAGE plpython3u STABLE STRICT ROWS 100 COST 10000
\ir ../postgres/own_plans.sql
AS $$
import sys
return sys.modules["pg_contraction " + engine].call("functions.snapping", "snap", name, places, max_distance)
$$;
COMMENT ON FUNCTION _pgc_snap_batches(text, text, bytea, float8) IS 'Internal: snaps places.';

CREATE FUNCTION pgr_chSnap(
    name text, places_sql text, max_distance float8 = 1000,
    OUT pid bigint, OUT edge_id bigint, OUT fraction float8, OUT side text, OUT distance float8
) RETURNS SETOF record LANGUAGE sql STABLE ROWS 1000 COST 10000 BEGIN ATOMIC
    SELECT pg_catalog.unnest(_pgc_ints(pid)),
        pg_catalog.unnest(_pgc_ints(edge_id)),
        pg_catalog.unnest(_pgc_floats(fraction)),
        pg_catalog.chr(pg_catalog.unnest(_pgc_ints(side))::int),
        pg_catalog.unnest(_pgc_floats(distance))
    FROM _pgc_snap_batches((SELECT _pgc_engine()), name, _pgc_places(places_sql), max_distance);
END;
COMMENT ON FUNCTION pgr_chSnap(text, text, float8) IS
'The nearest point of an open edge for each place of a query, as the rows of a Points SQL.';
