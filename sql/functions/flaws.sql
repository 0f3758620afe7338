-- The flaws of a network.

CREATE FUNCTION _pgc_flaws(engine text, name text, max_gap float8)
RETURNS TABLE (failure _pgc_failure, flaw text, edges bytea, distance float8, geom bytea)
LANGUAGE plpython3u STABLE STRICT ROWS 100 COST 10000
\ir ../postgres/own_plans.sql
AS $$
import sys
return sys.modules["pg_contraction " + engine].call("functions.flaws", "flaws", name, max_gap)
$$;
COMMENT ON FUNCTION _pgc_flaws(text, text, float8) IS 'Internal: finds flaws.';

CREATE FUNCTION pgr_chFlaws(
    name text, max_gap float8 = 10,
    OUT flaw text, OUT edges bigint[], OUT distance float8, OUT geom bytea
) RETURNS SETOF record LANGUAGE sql STABLE ROWS 100 COST 10000 BEGIN ATOMIC
    SELECT flaw, _pgc_ints(edges), distance, geom FROM _pgc_flaws((SELECT _pgc_engine()), name, max_gap);
END;
COMMENT ON FUNCTION pgr_chFlaws(text, float8) IS
'The islands, gaps and other flaws of the network in a stored hierarchy, with their lines.';
