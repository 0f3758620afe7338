-- Columns travel to and from the engine as the bytes of arrays.

-- byteasend copies any value of variable length, so these give an array's bytes as they are.
CREATE FUNCTION _pgc_bytes(bigint[]) RETURNS bytea LANGUAGE internal IMMUTABLE STRICT AS 'byteasend';
COMMENT ON FUNCTION _pgc_bytes(bigint[]) IS 'Internal: an array as bytes.';
CREATE FUNCTION _pgc_bytes(float8[]) RETURNS bytea LANGUAGE internal IMMUTABLE STRICT AS 'byteasend';
COMMENT ON FUNCTION _pgc_bytes(float8[]) IS 'Internal: an array as bytes.';

-- The reverse of _pgc_bytes. Anyone may call it, so it takes nothing but the bytes of a well-formed
-- array: those that start as an array of zeros of their length does.
CREATE DOMAIN _pgc_int_bytes AS bytea CHECK (
    pg_catalog.octet_length(VALUE) % 8 = 4
    AND pg_catalog.substr(VALUE, 1, 20) = pg_catalog.substr(_pgc_bytes(pg_catalog.array_fill(
        0::bigint, ARRAY[greatest(pg_catalog.octet_length(VALUE) / 8 - 2, 0)])), 1, 20));
CREATE FUNCTION _pgc_ints(_pgc_int_bytes) RETURNS bigint[]
LANGUAGE internal IMMUTABLE STRICT AS 'byteasend';
COMMENT ON FUNCTION _pgc_ints IS 'Internal: bytes as an array.';

CREATE DOMAIN _pgc_float_bytes AS bytea CHECK (
    pg_catalog.octet_length(VALUE) % 8 = 4
    AND pg_catalog.substr(VALUE, 1, 20) = pg_catalog.substr(_pgc_bytes(pg_catalog.array_fill(
        0::float8, ARRAY[greatest(pg_catalog.octet_length(VALUE) / 8 - 2, 0)])), 1, 20));
CREATE FUNCTION _pgc_floats(_pgc_float_bytes) RETURNS float8[]
LANGUAGE internal IMMUTABLE STRICT AS 'byteasend';
COMMENT ON FUNCTION _pgc_floats IS 'Internal: bytes as an array.';
