-- Checking a hierarchy against its remembered SQL.

CREATE FUNCTION _pgc_check(engine text, name text)
RETURNS TABLE (failure _pgc_failure, problem text, detail text, hint text)
LANGUAGE plpython3u VOLATILE STRICT ROWS 1 AS $$
import sys
return sys.modules["pg_contraction " + engine].call("functions.checking", "check", name)
$$;
COMMENT ON FUNCTION _pgc_check(text, text) IS 'Internal: checks a hierarchy.';

CREATE FUNCTION pgr_chCheck(name text, OUT problem text, OUT detail text, OUT hint text)
RETURNS SETOF record LANGUAGE sql VOLATILE STRICT ROWS 1 COST 100000 BEGIN ATOMIC
    SELECT problem, detail, hint FROM _pgc_check(_pgc_engine(), name);
END;
COMMENT ON FUNCTION pgr_chCheck(text) IS
'Lists how a hierarchy differs from its remembered SQL, and the flaws in its following.';
