-- Applying, at commit, the changes that a transaction has noted.

CREATE FUNCTION _pgc_take_changes(engine text, queue oid)
RETURNS TABLE (failure _pgc_failure, hierarchies int) LANGUAGE plpython3u VOLATILE STRICT ROWS 1 AS $$
import sys
return sys.modules["pg_contraction " + engine].call("following.catching_up", "catch_up", queue)
$$;
COMMENT ON FUNCTION _pgc_take_changes(text, oid) IS 'Internal: applies noted changes.';

-- The trigger functions in users' databases call this one by its name, so every release must have it.
CREATE FUNCTION _pgc_catch_up(queue oid) RETURNS int LANGUAGE sql VOLATILE STRICT BEGIN ATOMIC
    SELECT hierarchies FROM _pgc_take_changes(_pgc_engine(), queue);
END;
COMMENT ON FUNCTION _pgc_catch_up(oid) IS 'Internal: applies the changes that this transaction has noted.';
