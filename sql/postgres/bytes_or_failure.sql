-- A result of many megabytes that stands alone, since a row around it would copy it twice more.
-- A failure comes in its place as the text of an array. No array's bytes start with that brace.
CREATE DOMAIN _pgc_bytes_or_failure AS bytea CONSTRAINT is_raised CHECK (CASE
    WHEN get_byte(VALUE, 0) = 123 THEN _pgc_raise(pg_catalog.convert_from(VALUE, 'SQL_ASCII')::bytea[])
END);
