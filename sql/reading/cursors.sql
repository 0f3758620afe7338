-- Reading a user's query through a cursor.

-- All rows will be read, so the plan is for all. A cursor's plan is never parallel, but that of
-- an EXECUTE may be; it runs whole at the MOVE, without workers that would shuffle its rows.
CREATE FUNCTION _pgc_open(query text) RETURNS refcursor
LANGUAGE plpgsql STRICT SET cursor_tuple_fraction = 1 SET max_parallel_workers = 0 AS $$
DECLARE
    portal pg_catalog.refcursor;
BEGIN
    OPEN portal NO SCROLL FOR EXECUTE query;
    MOVE FORWARD 0 IN portal;
    RETURN portal;
END
$$;
COMMENT ON FUNCTION _pgc_open(text) IS 'Internal: opens a cursor.';

CREATE FUNCTION _pgc_column_names(portal refcursor) RETURNS bytea[] LANGUAGE plpgsql STRICT AS $$
DECLARE
    no_row pg_catalog.record;
BEGIN
    EXECUTE pg_catalog.format('FETCH 0 FROM %I', portal) INTO no_row;
    RETURN ARRAY(SELECT pg_catalog.convert_to(name, 'SQL_ASCII')
                 FROM pg_catalog.json_object_keys(pg_catalog.row_to_json(no_row)) AS name);
END
$$;
COMMENT ON FUNCTION _pgc_column_names(refcursor) IS 'Internal: the columns of a cursor.';

CREATE FUNCTION _pgc_fetch(portal refcursor, count int) RETURNS SETOF record
LANGUAGE plpgsql STRICT AS $$
BEGIN
    RETURN QUERY EXECUTE pg_catalog.format('FETCH %s FROM %I', count, portal);
END
$$;
COMMENT ON FUNCTION _pgc_fetch(refcursor, int) IS 'Internal: rows of a cursor.';

-- The slow way, for rows with a column whose type the caller cannot name.
CREATE FUNCTION _pgc_fetch_json(portal refcursor, count int) RETURNS SETOF json
LANGUAGE plpgsql STRICT SET extra_float_digits = 3 SET bytea_output = hex AS $$
DECLARE
    fetched pg_catalog.record;
BEGIN
    FOR step IN 1..count LOOP
        FETCH portal INTO fetched;
        EXIT WHEN NOT FOUND;
        RETURN NEXT pg_catalog.row_to_json(fetched);
    END LOOP;
END
$$;
COMMENT ON FUNCTION _pgc_fetch_json(refcursor, int) IS 'Internal: rows of a cursor as JSON.';

-- A materialized view may not run the SQL command CLOSE, but it may run PL/pgSQL's.
CREATE FUNCTION _pgc_close(portal refcursor) RETURNS void LANGUAGE plpgsql STRICT AS $$
BEGIN
    CLOSE portal;
END
$$;
COMMENT ON FUNCTION _pgc_close(refcursor) IS 'Internal: closes a cursor.';
