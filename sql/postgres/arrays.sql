-- Columns travel to and from the engine as the bytes of arrays.

-- byteasend copies any value of variable length, so these give an array's bytes as they are.
-- That is harmless, since all bytes are a valid bytea.
CREATE FUNCTION _pgc_bytes(bigint[]) RETURNS bytea LANGUAGE internal IMMUTABLE STRICT AS 'byteasend';
COMMENT ON FUNCTION _pgc_bytes(bigint[]) IS 'Internal: an array as bytes.';
CREATE FUNCTION _pgc_bytes(float8[]) RETURNS bytea LANGUAGE internal IMMUTABLE STRICT AS 'byteasend';
COMMENT ON FUNCTION _pgc_bytes(float8[]) IS 'Internal: an array as bytes.';

-- The way back is not: the server believes an array's header, so forged bytes could crash it or
-- read its memory. Only the two _pgc_unchecked_* functions go that way. Chosen bytes might reach them
--
-- 1. in a call, by name or through a cast, an operator, an aggregate, an index or the fast-path
--    protocol. Revoking EXECUTE would not do, as GRANT EXECUTE ON ALL FUNCTIONS undoes that. But each
--    call first applies the function's SET clause, with the caller's rights, and dynamic_library_path
--    is for superusers. A role that has been granted it can load code into the server already.
-- 2. while a statement is planned. The planner calls a function as the executor does, so 1 holds,
--    and it calls none that is VOLATILE.
-- 3. through _pgc_ints, _pgc_floats or _pgc_matrix, which run as their owner. These take a plain
--    bytea and check it in their own bodies. An argument's domain would prove nothing: the planner
--    skips domain checks when it estimates, and then calls any IMMUTABLE wrapper that a user wrote.
-- 4. through an object planted where those three look. They name only their own arguments and a
--    type of pg_catalog. Casts go by type, and the checks were bound when they were created.
-- 5. through a function of the engine. Those return bytea, so they have to pass 3 like anybody.

CREATE TYPE _pgc_raw;
CREATE FUNCTION _pgc_raw_in(cstring) RETURNS _pgc_raw LANGUAGE internal IMMUTABLE STRICT AS 'byteain';
COMMENT ON FUNCTION _pgc_raw_in(cstring) IS 'Internal: reads a _pgc_raw.';
CREATE FUNCTION _pgc_raw_out(_pgc_raw) RETURNS cstring LANGUAGE internal IMMUTABLE STRICT AS 'byteaout';
COMMENT ON FUNCTION _pgc_raw_out(_pgc_raw) IS 'Internal: prints a _pgc_raw.';
CREATE TYPE _pgc_raw (INPUT = _pgc_raw_in, OUTPUT = _pgc_raw_out, LIKE = bytea);
COMMENT ON TYPE _pgc_raw IS 'Internal: a bytea with casts of its own.';
CREATE CAST (bytea AS _pgc_raw) WITHOUT FUNCTION AS ASSIGNMENT;

-- The checks read through these, since pg_upgrade would create a cast only after the checks.
CREATE FUNCTION _pgc_size(_pgc_raw) RETURNS int LANGUAGE internal IMMUTABLE STRICT AS 'byteaoctetlen';
COMMENT ON FUNCTION _pgc_size(_pgc_raw) IS 'Internal: as octet_length.';
CREATE FUNCTION _pgc_part(_pgc_raw, int, int) RETURNS bytea
LANGUAGE internal IMMUTABLE STRICT AS 'bytea_substr';
COMMENT ON FUNCTION _pgc_part(_pgc_raw, int, int) IS 'Internal: as substr.';

CREATE FUNCTION _pgc_unchecked_ints(_pgc_raw) RETURNS bigint[]
LANGUAGE internal VOLATILE STRICT SET dynamic_library_path = '$libdir' AS 'byteasend';
COMMENT ON FUNCTION _pgc_unchecked_ints(_pgc_raw) IS 'Internal: for superusers, and unsafe to call.';
CREATE CAST (_pgc_raw AS bigint[]) WITH FUNCTION _pgc_unchecked_ints(_pgc_raw);

CREATE FUNCTION _pgc_unchecked_floats(_pgc_raw) RETURNS float8[]
LANGUAGE internal VOLATILE STRICT SET dynamic_library_path = '$libdir' AS 'byteasend';
COMMENT ON FUNCTION _pgc_unchecked_floats(_pgc_raw) IS 'Internal: for superusers, and unsafe to call.';
CREATE CAST (_pgc_raw AS float8[]) WITH FUNCTION _pgc_unchecked_floats(_pgc_raw);

-- A header is 12 bytes that all such arrays share, then the length and the lower bound. The model
-- has one element and its lower bound is the length wanted, so it has those two the other way round.
CREATE FUNCTION _pgc_has_header(bytes _pgc_raw, model bytea) RETURNS bool
LANGUAGE sql IMMUTABLE BEGIN ATOMIC
    SELECT _pgc_size(bytes) > 20 AND _pgc_size(bytes) % 8 = 4
        AND _pgc_part(bytes, 1, 12) || _pgc_part(bytes, 17, 4) || _pgc_part(bytes, 13, 4)
            = substr(model, 1, 20);
END;
COMMENT ON FUNCTION _pgc_has_header(_pgc_raw, bytea) IS
'Internal: whether bytes start as an array of their length.';

CREATE DOMAIN _pgc_int_bytes AS _pgc_raw CONSTRAINT is_an_array CHECK (
    VALUE IS NULL OR _pgc_part(VALUE, 1, 20) = _pgc_bytes('{}'::bigint[]) OR _pgc_has_header(
        VALUE, _pgc_bytes(pg_catalog.array_fill(0::bigint, '{1}', ARRAY[_pgc_size(VALUE) / 8 - 2]))));

CREATE DOMAIN _pgc_float_bytes AS _pgc_raw CONSTRAINT is_an_array CHECK (
    VALUE IS NULL OR _pgc_part(VALUE, 1, 20) = _pgc_bytes('{}'::float8[]) OR _pgc_has_header(
        VALUE, _pgc_bytes(pg_catalog.array_fill(0::float8, '{1}', ARRAY[_pgc_size(VALUE) / 8 - 2]))));

CREATE FUNCTION _pgc_word(bytes bytea) RETURNS numeric LANGUAGE sql IMMUTABLE BEGIN ATOMIC
    SELECT sum(get_byte(bytes, place)::numeric * 256::numeric ^ place::numeric)
    FROM generate_series(0, 3) AS place;
END;
COMMENT ON FUNCTION _pgc_word(bytea) IS 'Internal: an unsigned little-endian number of four bytes.';

-- A matrix has the header of a real one but for its two lengths, and as many cells as those say.
CREATE DOMAIN _pgc_matrix_bytes AS _pgc_raw CONSTRAINT is_an_array CHECK (VALUE IS NULL OR CASE
    WHEN _pgc_size(VALUE) < 36 THEN _pgc_part(VALUE, 1, 36) = _pgc_bytes('{}'::float8[])
    ELSE get_byte(_pgc_part(VALUE, 1, 1), 0) = 2
        AND overlay(_pgc_part(VALUE, 1, 28) PLACING '\x0100000001000000' FROM 13)
            = substr(_pgc_bytes('{{0}}'::float8[]), 1, 28)
        AND (_pgc_size(VALUE) - 28)::numeric
            = 8.0 * _pgc_word(_pgc_part(VALUE, 13, 4)) * _pgc_word(_pgc_part(VALUE, 17, 4))
END);

-- These are PL/pgSQL, which takes 3 microseconds for a call where SQL takes 20. It cannot name an
-- object in a schema that may be renamed, so a spare argument brings it the domains to assign to,
-- and a cast the conversion. COST is low since the planner expects a call for every ten rows, where
-- there is one for each batch. With the default, a thousand routes would be worth a JIT compilation.
CREATE TYPE _pgc_checked AS (ints _pgc_int_bytes, floats _pgc_float_bytes, matrix _pgc_matrix_bytes);
COMMENT ON TYPE _pgc_checked IS 'Internal: room for the bytes of a well-formed array.';

CREATE FUNCTION _pgc_ints(bytes bytea, checked _pgc_checked = '(,,)') RETURNS bigint[]
LANGUAGE plpgsql STABLE STRICT SECURITY DEFINER COST 1 AS $$
BEGIN
    checked.ints := bytes;
    RETURN checked.ints::pg_catalog.int8[];
END
$$;
COMMENT ON FUNCTION _pgc_ints(bytea, _pgc_checked) IS 'Internal: bytes as an array.';

CREATE FUNCTION _pgc_floats(bytes bytea, checked _pgc_checked = '(,,)') RETURNS float8[]
LANGUAGE plpgsql STABLE STRICT SECURITY DEFINER COST 1 AS $$
BEGIN
    checked.floats := bytes;
    RETURN checked.floats::pg_catalog.float8[];
END
$$;
COMMENT ON FUNCTION _pgc_floats(bytea, _pgc_checked) IS 'Internal: bytes as an array.';

CREATE FUNCTION _pgc_matrix(bytes bytea, checked _pgc_checked = '(,,)') RETURNS float8[]
LANGUAGE plpgsql STABLE STRICT SECURITY DEFINER COST 1 AS $$
BEGIN
    checked.matrix := bytes;
    RETURN checked.matrix::pg_catalog.float8[];
END
$$;
COMMENT ON FUNCTION _pgc_matrix(bytea, _pgc_checked) IS 'Internal: bytes as an array of two dimensions.';
