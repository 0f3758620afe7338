-- What the domains of arrays.sql take for a well-formed array.

-- A header is 12 bytes that all such arrays share, then the length and the lower bound. The model
-- has one element and its lower bound is the length wanted, so it has those two the other way round.
CREATE FUNCTION _pgc_has_header(bytes bytea, model bytea) RETURNS bool
LANGUAGE sql IMMUTABLE BEGIN ATOMIC
    SELECT octet_length(bytes) > 20 AND octet_length(bytes) % 8 = 4
        AND substr(bytes, 1, 12) || substr(bytes, 17, 4) || substr(bytes, 13, 4) = substr(model, 1, 20);
END;
COMMENT ON FUNCTION _pgc_has_header IS 'Internal: whether bytes start as an array of their length.';

ALTER DOMAIN _pgc_int_bytes ADD CONSTRAINT is_an_array CHECK (
    VALUE = _pgc_bytes('{}'::bigint[]) OR _pgc_has_header(
        VALUE, _pgc_bytes(array_fill(0::bigint, '{1}', ARRAY[octet_length(VALUE) / 8 - 2]))));

ALTER DOMAIN _pgc_float_bytes ADD CONSTRAINT is_an_array CHECK (
    VALUE = _pgc_bytes('{}'::float8[]) OR _pgc_has_header(
        VALUE, _pgc_bytes(array_fill(0::float8, '{1}', ARRAY[octet_length(VALUE) / 8 - 2]))));
