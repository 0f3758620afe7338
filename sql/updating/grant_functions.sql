-- Each role may do what it could before, whatever the default privileges are. A new function takes
-- the rights on the old one of its name, or else those on _pgc_engine, which every call needs.
DO $$
DECLARE
    script_path text := pg_catalog.current_setting('search_path');
    before jsonb := pg_catalog.current_setting('pg_contraction.functions_before');
    added pg_proc;
    model pg_proc;
    commands text;
BEGIN
    SET LOCAL search_path = pg_catalog, pg_temp;
    FOR added IN
        SELECT p.* FROM pg_depend JOIN pg_extension AS e ON e.oid = refobjid JOIN pg_proc AS p ON p.oid = objid
        WHERE extname = 'pg_contraction' AND deptype = 'e' AND classid = 'pg_proc'::regclass
            AND NOT before ? p.oid::text
    LOOP
        SELECT p.* INTO STRICT model FROM jsonb_each_text(before) JOIN pg_proc AS p ON p.oid = key::oid
        WHERE value IN (added.proname, '_pgc_engine') ORDER BY value = '_pgc_engine', p.oid LIMIT 1;
        CONTINUE WHEN added.proacl IS NULL AND model.proacl IS NULL;

        SELECT string_agg(format(template, added.oid::regprocedure,
            CASE grantee WHEN 0 THEN 'PUBLIC' ELSE grantee::regrole::text END,
            CASE WHEN is_grantable THEN 'WITH GRANT OPTION' END), ';' ORDER BY step)
        INTO commands
        FROM (VALUES
            (1, 'REVOKE ALL ON FUNCTION %s FROM %s', added.proacl, added.proowner),
            (2, 'GRANT EXECUTE ON FUNCTION %s TO %s %s', model.proacl, model.proowner)
        ) AS steps (step, template, rights, owner), aclexplode(coalesce(rights, acldefault('f', owner)));
        EXECUTE coalesce(commands, '');

        -- Rights given in a script count as the extension's own, which pg_dump would leave out.
        DELETE FROM pg_init_privs WHERE classoid = 'pg_proc'::regclass AND objoid = added.oid;
        DELETE FROM pg_shdepend
        WHERE dbid = (SELECT oid FROM pg_database WHERE datname = current_database())
            AND classid = 'pg_proc'::regclass AND objid = added.oid AND deptype = 'i';
    END LOOP;
    PERFORM set_config('search_path', script_path, true);
END
$$;
