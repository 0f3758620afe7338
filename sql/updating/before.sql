-- An update binds everything anew, whatever an older script bound. Each release has a direct one,
-- which the server prefers to a chain of others: the scripts before 0.3.0 can run planted functions.
--
-- Public functions and views are replaced in place, so their grants and the objects that use them
-- stay. Internal objects make way here, and go once nothing calls them.
DO $$
DECLARE
    script_path text := pg_catalog.current_setting('search_path');
    functions oid[];
    commands text;
BEGIN
    SET LOCAL search_path = pg_catalog, pg_temp;
    functions := ARRAY(
        SELECT objid FROM pg_depend JOIN pg_extension AS e ON e.oid = refobjid
        WHERE extname = 'pg_contraction' AND deptype = 'e' AND classid = 'pg_proc'::regclass);
    PERFORM set_config('pg_contraction.functions_before', jsonb_object_agg(oid, proname)::text, true)
    FROM pg_proc WHERE oid = ANY (functions);

    SELECT string_agg(
        format('ALTER FUNCTION %s RENAME TO %I;', oid::regprocedure, '_pgc_old' || proname), '')
    INTO commands FROM pg_proc WHERE oid = ANY (functions) AND proname ~ '^_pgc_(?!create_[0-9])';
    EXECUTE commands;

    SELECT string_agg(format('ALTER DOMAIN %s RENAME TO %I;', objid::regtype, '_pgc_old' || typname), '')
    INTO commands
    FROM pg_depend JOIN pg_extension AS e ON e.oid = refobjid JOIN pg_type AS t ON t.oid = objid
    WHERE extname = 'pg_contraction' AND deptype = 'e' AND classid = 'pg_type'::regclass AND typtype = 'd';
    EXECUTE commands;
    PERFORM set_config('search_path', script_path, true);
END
$$;
