\echo Use "ALTER EXTENSION pg_contraction UPDATE" to load this file. \quit

-- Functions are replaced in place, so their grants and the objects that call them stay.
-- These make way for others of their names.
ALTER FUNCTION pgr_chCreate RENAME TO _pgc_create_0_1_0;
ALTER FUNCTION _pgc_create RENAME TO _pgc_old_create;
ALTER FUNCTION _pgc_route RENAME TO _pgc_old_route;

\ir ../engine.sql
\ir ../reading.sql
\ir ../contraction.sql
\ir ../merging.sql
\ir ../hierarchies.sql
\ir ../untyped.sql
\ir ../stored.sql
\ir ../options.sql
\ir ../updates.sql
\ir ../routing.sql
\ir ../matrices.sql
\ir ../reach.sql

DROP FUNCTION _pgc_old_create, _pgc_old_route, _pgc_pairs;

-- The new pgr_chCreate takes over the rights on the old one.
DO $$
DECLARE
    old pg_proc := (SELECT p FROM pg_proc AS p WHERE oid = '_pgc_create_0_1_0'::regproc);
    new pg_proc := (SELECT p FROM pg_proc AS p WHERE oid = 'pgr_chCreate'::regproc);
    command text;
BEGIN
    IF old.proacl IS NULL AND new.proacl IS NULL THEN
        RETURN;
    END IF;
    FOR command IN
        SELECT format(template, CASE grantee WHEN 0 THEN 'PUBLIC' ELSE grantee::regrole::text END,
                      CASE WHEN is_grantable THEN 'WITH GRANT OPTION' END)
        FROM (VALUES
            (1, 'REVOKE ALL ON FUNCTION pgr_chCreate FROM %s', new.proacl, new.proowner),
            (2, 'GRANT EXECUTE ON FUNCTION pgr_chCreate TO %s %s', old.proacl, old.proowner)
        ) AS steps (step, template, rights, owner), aclexplode(coalesce(rights, acldefault('f', owner)))
        ORDER BY step
    LOOP
        EXECUTE command;
    END LOOP;
    -- Rights given in a script count as the extension's own, which pg_dump would leave out.
    DELETE FROM pg_catalog.pg_init_privs WHERE classoid = 'pg_proc'::regclass AND objoid = new.oid;
    DELETE FROM pg_catalog.pg_shdepend
    WHERE dbid = (SELECT oid FROM pg_catalog.pg_database WHERE datname = current_database())
        AND classid = 'pg_proc'::regclass AND objid = new.oid AND deptype = 'i';
END
$$;
