-- Live costs on a customizable hierarchy.

CREATE FUNCTION _pgc_update_from_query(
    engine text, name text, changes_sql text
) RETURNS TABLE (
    failure _pgc_failure, edges bigint
) LANGUAGE plpython3u VOLATILE STRICT ROWS 1 AS $$
import sys
return sys.modules["pg_contraction " + engine].call(
    "functions.updates", "from_query", name, changes_sql)
$$;
COMMENT ON FUNCTION _pgc_update_from_query(text, text, text) IS 'Internal: changes costs.';

CREATE FUNCTION _pgc_update_from_arrays(
    engine text, name text, ids bytea, costs bytea, reverse_costs bytea
) RETURNS TABLE (
    failure _pgc_failure, edges bigint
) LANGUAGE plpython3u VOLATILE STRICT ROWS 1 AS $$
import sys
return sys.modules["pg_contraction " + engine].call(
    "functions.updates", "from_arrays", name, ids, costs, reverse_costs)
$$;
COMMENT ON FUNCTION _pgc_update_from_arrays(text, text, bytea, bytea, bytea) IS
'Internal: changes costs.';

CREATE FUNCTION pgr_chUpdate(name text, changes_sql text) RETURNS bigint
LANGUAGE sql VOLATILE STRICT COST 10000 BEGIN ATOMIC
    SELECT edges FROM _pgc_update_from_query(_pgc_engine(), name, changes_sql);
END;
COMMENT ON FUNCTION pgr_chUpdate(text, text) IS
'Gives edges of a customizable hierarchy the costs that a query returns, and counts them.';

-- Not STRICT: a trigger's array_agg over no rows is NULL, and no reverse costs must not mean no update.
CREATE FUNCTION pgr_chUpdate(name text, ids bigint[], costs float8[], reverse_costs float8[] = NULL)
RETURNS bigint LANGUAGE sql VOLATILE COST 10000 BEGIN ATOMIC
    SELECT edges
    FROM _pgc_update_from_arrays(_pgc_engine(), name, _pgc_bytes(coalesce(ids, '{}')),
        _pgc_bytes(coalesce(costs, '{}')), coalesce(_pgc_bytes(reverse_costs), ''));
END;
COMMENT ON FUNCTION pgr_chUpdate(text, bigint[], float8[], float8[]) IS
'Gives edges of a customizable hierarchy the costs in the arrays, and counts them.';
