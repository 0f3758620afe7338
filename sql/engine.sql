-- Loading the engine, and raising its failures. Functions named _pgc_* are no interface.

-- The only function that knows the version, which it returns. Every other PL/Python function takes
-- that as `engine`, calls the loader of that name, and returns batches of columns or one failure.
-- SECURITY DEFINER, because only a superuser may ask where the server's libraries are. VOLATILE,
-- so that the planner, which calls STABLE functions for its estimates, never reaches the engine.
CREATE FUNCTION _pgc_engine() RETURNS text
LANGUAGE plpython3u VOLATILE SECURITY DEFINER AS $$
import sys
version = "0.3.0"
name = "pg_contraction " + version
if name not in sys.modules:
    from importlib.machinery import SourceFileLoader
    paths = plpy.execute("SELECT name, setting FROM pg_catalog.pg_config()")
    folder = {row["name"]: row["setting"] for row in paths}["PKGLIBDIR"] + "/pg_contraction/" + version
    loader = type(sys)(name)
    loader.__file__ = folder + "/pg_contraction_server/loader.py"
    try:
        SourceFileLoader(name, loader.__file__).exec_module(loader)
        found = loader.load("pg_contraction").__version__
    except (ImportError, OSError) as error:
        found = error
    if found != version:
        plpy.error(f"pg_contraction {version} needs its engine in {folder}", sqlstate="58P01",
                   detail=f"Found: {found}", hint="Install that version, or run ALTER EXTENSION UPDATE.")
    sys.modules[name] = loader
return version
$$;
COMMENT ON FUNCTION _pgc_engine() IS 'Internal: loads the engine of this version.';

-- A failure is its encoding, then the fields of the error.
CREATE FUNCTION _pgc_raise(failure bytea[]) RETURNS bool
LANGUAGE plpgsql STABLE STRICT SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    field text[] := ARRAY(
        SELECT convert_from(coalesce(failure[place], ''), convert_from(failure[1], 'UTF8'))
        FROM generate_series(2, 10) AS place);
BEGIN
    -- RAISE takes no NULL, and clients would print an empty DETAIL or HINT.
    IF field[5] <> '' THEN
        RAISE USING ERRCODE = field[1], MESSAGE = field[2], DETAIL = field[3], SCHEMA = field[5],
            TABLE = field[6], COLUMN = field[7], DATATYPE = field[8], CONSTRAINT = field[9];
    ELSIF field[3] <> '' AND field[4] <> '' THEN
        RAISE USING ERRCODE = field[1], MESSAGE = field[2], DETAIL = field[3], HINT = field[4];
    ELSIF field[3] <> '' THEN
        RAISE USING ERRCODE = field[1], MESSAGE = field[2], DETAIL = field[3];
    ELSIF field[4] <> '' THEN
        RAISE USING ERRCODE = field[1], MESSAGE = field[2], HINT = field[4];
    END IF;
    RAISE USING ERRCODE = field[1], MESSAGE = field[2];
END
$$;
COMMENT ON FUNCTION _pgc_raise(bytea[]) IS 'Internal: raises a failure of the engine.';

-- PL/Python checks a domain as it returns each row. So a failure is raised at once, and no plan can
-- filter it out or leave it waiting behind other rows.
CREATE DOMAIN _pgc_failure AS bytea[] CONSTRAINT is_raised CHECK (_pgc_raise(VALUE));
