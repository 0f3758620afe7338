-- The edges that carry a table of trips.

CREATE FUNCTION _pgc_read_trips(engine text, trips_sql text)
RETURNS TABLE (failure _pgc_failure, columns bytea) LANGUAGE plpython3u VOLATILE STRICT ROWS 1 AS $$
import sys
return sys.modules["pg_contraction " + engine].call("functions.loads", "trips", trips_sql)
$$;
COMMENT ON FUNCTION _pgc_read_trips(text, text) IS 'Internal: reads a Trips SQL.';

-- STABLE for the reason that _pgc_combinations is.
CREATE FUNCTION _pgc_trips(trips_sql text) RETURNS bytea
LANGUAGE sql STABLE STRICT COST 10000 BEGIN ATOMIC
    SELECT columns FROM _pgc_read_trips(_pgc_engine(), trips_sql);
END;
COMMENT ON FUNCTION _pgc_trips(text) IS 'Internal: the columns of a Trips SQL.';

CREATE FUNCTION _pgc_read_capacities(engine text, capacities_sql text)
RETURNS TABLE (failure _pgc_failure, columns bytea) LANGUAGE plpython3u VOLATILE STRICT ROWS 1 AS $$
import sys
return sys.modules["pg_contraction " + engine].call("functions.loads", "capacities", capacities_sql)
$$;
COMMENT ON FUNCTION _pgc_read_capacities(text, text) IS 'Internal: reads a Capacities SQL.';

-- STABLE for the reason that _pgc_combinations is.
CREATE FUNCTION _pgc_capacities(capacities_sql text) RETURNS bytea
LANGUAGE sql STABLE STRICT COST 10000 BEGIN ATOMIC
    SELECT columns FROM _pgc_read_capacities(_pgc_engine(), capacities_sql);
END;
COMMENT ON FUNCTION _pgc_capacities(text) IS 'Internal: the columns of a Capacities SQL.';

-- Without `ends`, `starts` has the columns of a Trips SQL.
CREATE FUNCTION _pgc_load_batches(engine text, name text, starts bytea, ends bytea)
RETURNS TABLE (failure _pgc_failure, edge bytea, load bytea, reverse_load bytea)
LANGUAGE plpython3u STABLE STRICT ROWS 100 COST 10000
\ir ../postgres/own_plans.sql
AS $$
import sys
return sys.modules["pg_contraction " + engine].call("functions.loads", "loads", name, starts, ends)
$$;
COMMENT ON FUNCTION _pgc_load_batches(text, text, bytea, bytea) IS 'Internal: finds loads.';

CREATE FUNCTION _pgc_loads(
    name text, starts bytea, ends bytea, OUT edge bigint, OUT load float8, OUT reverse_load float8
) RETURNS SETOF record LANGUAGE sql STABLE ROWS 1000 COST 10000 BEGIN ATOMIC
    SELECT pg_catalog.unnest(_pgc_ints(edge)),
        pg_catalog.unnest(_pgc_floats(load)),
        pg_catalog.unnest(_pgc_floats(reverse_load))
    FROM _pgc_load_batches((SELECT _pgc_engine()), name, starts, ends);
END;
COMMENT ON FUNCTION _pgc_loads(text, bytea, bytea) IS 'Internal: the rows of loads.';

CREATE FUNCTION pgr_chLoads(
    name text, trips_sql text, OUT edge bigint, OUT load float8, OUT reverse_load float8
) RETURNS SETOF record LANGUAGE sql STABLE ROWS 1000 COST 10000 BEGIN ATOMIC
    SELECT * FROM _pgc_loads(name, _pgc_trips(trips_sql), ''::bytea);
END;
COMMENT ON FUNCTION pgr_chLoads(text, text) IS
'The trips that each edge carries, if all trips of a query take cheapest routes.';

CREATE FUNCTION pgr_chLoads(
    name text, start_vids bigint[], end_vids bigint[],
    OUT edge bigint, OUT load float8, OUT reverse_load float8
) RETURNS SETOF record LANGUAGE sql STABLE ROWS 1000 COST 10000 BEGIN ATOMIC
    SELECT * FROM _pgc_loads(name, _pgc_bytes(start_vids), _pgc_bytes(end_vids));
END;
COMMENT ON FUNCTION pgr_chLoads(text, bigint[], bigint[]) IS
'The trips that each edge carries, with one trip from each start to each end.';

CREATE FUNCTION _pgc_equilibrium_batches(
    engine text, name text, trips bytea, capacities bytea, gap float8, max_iterations int
) RETURNS TABLE (
    failure _pgc_failure, edge bytea, load bytea, reverse_load bytea, cost bytea, reverse_cost bytea
) LANGUAGE plpython3u STABLE STRICT ROWS 100 COST 10000
\ir ../postgres/own_plans.sql
AS $$
import sys
return sys.modules["pg_contraction " + engine].call(
    "functions.loads", "equilibrium", name, trips, capacities, gap, max_iterations)
$$;
COMMENT ON FUNCTION _pgc_equilibrium_batches(text, text, bytea, bytea, float8, int) IS
'Internal: finds an equilibrium.';

CREATE FUNCTION pgr_chEquilibrium(
    name text, trips_sql text, capacities_sql text, gap float8 = 1e-4, max_iterations int = 1000,
    OUT edge bigint, OUT load float8, OUT reverse_load float8, OUT cost float8, OUT reverse_cost float8
) RETURNS SETOF record LANGUAGE sql STABLE ROWS 1000 COST 10000 BEGIN ATOMIC
    SELECT pg_catalog.unnest(_pgc_ints(edge)),
        pg_catalog.unnest(_pgc_floats(load)),
        pg_catalog.unnest(_pgc_floats(reverse_load)),
        pg_catalog.unnest(_pgc_floats(cost)),
        pg_catalog.unnest(_pgc_floats(reverse_cost))
    FROM _pgc_equilibrium_batches(
        (SELECT _pgc_engine()), name, _pgc_trips(trips_sql), _pgc_capacities(capacities_sql), gap,
        max_iterations);
END;
COMMENT ON FUNCTION pgr_chEquilibrium(text, text, text, float8, int) IS
'The loads and the costs of the edges, once no trip can gain by taking another route.';
