-- Costs between all of some vertices, as rows and as one array.

CREATE FUNCTION pgr_chDijkstraCostMatrix(
    name text, vertices bigint[],
    OUT start_vid bigint, OUT end_vid bigint, OUT agg_cost float8
) RETURNS SETOF record LANGUAGE sql STABLE BEGIN ATOMIC
    SELECT * FROM pgr_chDijkstraCost(name, vertices, vertices);
END;
COMMENT ON FUNCTION pgr_chDijkstraCostMatrix(text, bigint[]) IS
'Shortest path costs on a stored hierarchy, between all the given vertices.';

CREATE FUNCTION pgr_chWithPointsCostMatrix(
    name text, points_sql text, vertices bigint[], driving_side text = 'b',
    OUT start_vid bigint, OUT end_vid bigint, OUT agg_cost float8
) RETURNS SETOF record LANGUAGE sql STABLE BEGIN ATOMIC
    SELECT * FROM pgr_chWithPointsCost(name, points_sql, vertices, vertices, driving_side);
END;
COMMENT ON FUNCTION pgr_chWithPointsCostMatrix IS
'Shortest path costs on a stored hierarchy, between all the given points and vertices.';

-- The bytes of the array, or else a failure as the text of one. No `ends` means the starts.
CREATE FUNCTION _pgc_cost_array(engine text, name text, starts bytea, ends bytea) RETURNS bytea
LANGUAGE plpython3u STABLE STRICT AS $$
import sys
return sys.modules["pg_contraction " + engine].call(
    "routing", "cost_array", name, starts, ends).only_value()
$$;
COMMENT ON FUNCTION _pgc_cost_array IS 'Internal: a matrix of costs as bytes.';

CREATE FUNCTION _pgc_word(bytes bytea, start int) RETURNS numeric LANGUAGE sql IMMUTABLE BEGIN ATOMIC
    SELECT sum(get_byte(bytes, start + place) * 256::numeric ^ place)
    FROM generate_series(0, 3) AS place;
END;
COMMENT ON FUNCTION _pgc_word IS 'Internal: an unsigned little-endian number of four bytes.';

-- As _pgc_float_bytes, for two dimensions. Its check reads the header alone, which is that of a
-- real array but for the two lengths. It also raises a failure.
CREATE DOMAIN _pgc_matrix_bytes AS bytea CONSTRAINT is_an_array CHECK (CASE
    WHEN substr(VALUE, 1, 1) = '{' THEN _pgc_raise(convert_from(VALUE, 'UTF8')::bytea[])
    WHEN octet_length(VALUE) < 36 THEN VALUE = _pgc_bytes('{}'::float8[])
    ELSE get_byte(VALUE, 0) = 2
        AND overlay(substr(VALUE, 1, 28) PLACING '\x0100000001000000' FROM 13)
            = substr(_pgc_bytes('{{0}}'::float8[]), 1, 28)
        AND octet_length(VALUE) = 28 + 8 * _pgc_word(VALUE, 12) * _pgc_word(VALUE, 16)
END);
CREATE FUNCTION _pgc_matrix(_pgc_matrix_bytes) RETURNS float8[]
LANGUAGE internal IMMUTABLE STRICT AS 'byteasend';
COMMENT ON FUNCTION _pgc_matrix IS 'Internal: bytes as an array of two dimensions.';

-- Each is one expression that the planner can inline. A call would copy the array twice more.
CREATE FUNCTION pgr_chCostArray(name text, start_vids bigint[], end_vids bigint[]) RETURNS float8[][]
LANGUAGE sql STABLE BEGIN ATOMIC
    SELECT _pgc_matrix(
        _pgc_cost_array(_pgc_engine(), name, _pgc_bytes(start_vids), _pgc_bytes(end_vids)));
END;
COMMENT ON FUNCTION pgr_chCostArray(text, bigint[], bigint[]) IS
'The costs from each start to each end on a stored hierarchy, as an array in the order given.';

CREATE FUNCTION pgr_chCostArray(name text, start_vids bigint[]) RETURNS float8[][]
LANGUAGE sql STABLE BEGIN ATOMIC
    SELECT _pgc_matrix(_pgc_cost_array(_pgc_engine(), name, _pgc_bytes(start_vids), ''));
END;
COMMENT ON FUNCTION pgr_chCostArray(text, bigint[]) IS
'The costs between all the given vertices on a stored hierarchy, as an array in the order given.';
