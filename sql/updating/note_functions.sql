-- The first step of an update: notes which functions there are, for grant_functions.sql.
DO $$
DECLARE
    script_path text := pg_catalog.current_setting('search_path');
BEGIN
    SET LOCAL search_path = pg_catalog, pg_temp;
    PERFORM set_config('pg_contraction.functions_before', jsonb_object_agg(p.oid, proname)::text, true)
    FROM pg_depend JOIN pg_extension AS e ON e.oid = refobjid JOIN pg_proc AS p ON p.oid = objid
    WHERE extname = 'pg_contraction' AND deptype = 'e' AND classid = 'pg_proc'::regclass;
    PERFORM set_config('search_path', script_path, true);
END
$$;
