-- What all questions to a stored hierarchy share.
--
-- Each family has three layers. A PL/Python function returns batches of columns, a SQL function
-- unpacks them into rows, and the public forms bring their arguments into shape.
--
-- The two SQL layers are not STRICT or VOLATILE, so that the planner inlines them and no rows are
-- stored; NULL still gives no rows. The PL/Python function stands in FROM. A function scan keeps its
-- rows until an argument changes, so a plan that reads the result again does not search again.
-- The planner expects 10 rows from each batch, and so ROWS there is a tenth of the family's.
--
-- No body has a join, which would cost each call a JIT compilation under enable_nestloop = off.
-- As a subquery, _pgc_engine() runs once in a LATERAL join and not for each row. Unpacking is most of
-- a call's time, so a batch whose rows share their start or their end gives that just once.

CREATE FUNCTION _pgc_read_combinations(engine text, combinations_sql text)
RETURNS TABLE (failure _pgc_failure, columns bytea) LANGUAGE plpython3u VOLATILE STRICT ROWS 1 AS $$
import sys
return sys.modules["pg_contraction " + engine].call("functions.questions", "combinations", combinations_sql)
$$;
COMMENT ON FUNCTION _pgc_read_combinations(text, text) IS 'Internal: reads a Combinations SQL.';

-- It says STABLE so that the calls that it is an argument of can be inlined. It ends up as an
-- argument of a function scan, which the planner does not evaluate.
CREATE FUNCTION _pgc_combinations(combinations_sql text) RETURNS bytea
LANGUAGE sql STABLE STRICT COST 10000 BEGIN ATOMIC
    SELECT columns FROM _pgc_read_combinations(_pgc_engine(), combinations_sql);
END;
COMMENT ON FUNCTION _pgc_combinations(text) IS 'Internal: the columns of a Combinations SQL.';
