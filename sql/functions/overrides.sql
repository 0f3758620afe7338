-- Other costs and points, for one question.

CREATE FUNCTION _pgc_with(
    engine text, name text, costs_sql text, points_sql text, driving_side text, is_short_form bool,
    OUT failure _pgc_failure, OUT value text
) LANGUAGE plpython3u VOLATILE STRICT AS $$
import sys
return next(sys.modules["pg_contraction " + engine].call(
    "functions.overrides", "make", name, costs_sql, points_sql, driving_side, is_short_form))
$$;
COMMENT ON FUNCTION _pgc_with(text, text, text, text, text, bool) IS
'Internal: reads costs and points.';

-- VOLATILE, since it runs the user's SQL, which the planner must not.
CREATE FUNCTION pgr_chWith(
    name text, costs_sql text = '', points_sql text = '', driving_side text = 'b'
) RETURNS text LANGUAGE sql VOLATILE COST 10000 BEGIN ATOMIC
    SELECT (_pgc_with(_pgc_engine(), name, costs_sql, points_sql, driving_side, false)).value;
END;
COMMENT ON FUNCTION pgr_chWith(text, text, text, text) IS
'Returns what every question takes in place of a name, to answer with other costs or with points.';

-- STABLE for the reason that _pgc_combinations is. Here an empty Points SQL is a mistake.
CREATE FUNCTION _pgc_with_points(name text, points_sql text, driving_side text) RETURNS text
LANGUAGE sql STABLE STRICT COST 10000 BEGIN ATOMIC
    SELECT value FROM _pgc_with(
        _pgc_engine(), name, ''::text, coalesce(nullif(points_sql, ''), ' '), driving_side, true);
END;
COMMENT ON FUNCTION _pgc_with_points(text, text, text) IS 'Internal: pgr_chWith for its short forms.';
