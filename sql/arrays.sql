-- Columns travel to and from the engine as the bytes of arrays.

-- byteasend copies any value of variable length, so these give an array's bytes as they are.
CREATE FUNCTION _pgc_bytes(bigint[]) RETURNS bytea LANGUAGE internal IMMUTABLE STRICT AS 'byteasend';
COMMENT ON FUNCTION _pgc_bytes(bigint[]) IS 'Internal: an array as bytes.';
CREATE FUNCTION _pgc_bytes(float8[]) RETURNS bytea LANGUAGE internal IMMUTABLE STRICT AS 'byteasend';
COMMENT ON FUNCTION _pgc_bytes(float8[]) IS 'Internal: an array as bytes.';

-- The reverse of _pgc_bytes. Anyone may call it, so its domain takes nothing but a well-formed array.
CREATE DOMAIN _pgc_int_bytes AS bytea;
CREATE FUNCTION _pgc_ints(_pgc_int_bytes) RETURNS bigint[]
LANGUAGE internal IMMUTABLE STRICT AS 'byteasend';
COMMENT ON FUNCTION _pgc_ints IS 'Internal: bytes as an array.';

CREATE DOMAIN _pgc_float_bytes AS bytea;
CREATE FUNCTION _pgc_floats(_pgc_float_bytes) RETURNS float8[]
LANGUAGE internal IMMUTABLE STRICT AS 'byteasend';
COMMENT ON FUNCTION _pgc_floats IS 'Internal: bytes as an array.';
