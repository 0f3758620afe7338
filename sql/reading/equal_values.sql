-- Comparing the values of a column of any type.

-- For each printed value of a type, the place (from 0) of the first one that equals it.
CREATE FUNCTION _pgc_first_equal(printed bytea[], type oid) RETURNS bigint[]
LANGUAGE plpgsql STRICT SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    firsts bigint[];
BEGIN
    EXECUTE format(
        'SELECT array_agg(first - 1 ORDER BY place) FROM ('
        '    SELECT min(place) AS first, unnest(array_agg(place)) AS place'
        '    FROM unnest($1) WITH ORDINALITY AS given (bytes, place)'
        '    GROUP BY convert_from(bytes, getdatabaseencoding())::%s) AS groups',
        format_type(type, -1))
    INTO firsts USING printed;
    RETURN coalesce(firsts, '{}');
END
$$;
COMMENT ON FUNCTION _pgc_first_equal(bytea[], oid) IS 'Internal: groups printed values by equality.';
