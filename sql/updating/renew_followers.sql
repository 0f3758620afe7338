-- Gives the followers of 0.3 today's function, link and triggers. No SQL of a user's may run in here,
-- so it records only the settings that 0.3 kept, and takes the table to be named unless a view reads it.
DO $$
DECLARE
    script_path text := pg_catalog.current_setting('search_path');
    own pg_catalog.regnamespace;
    f record;
    kept jsonb;
    members text;
    command text;
BEGIN
    SET LOCAL search_path = pg_catalog, pg_temp;
    SELECT extnamespace INTO own FROM pg_extension WHERE extname = 'pg_contraction';
    PERFORM set_config('pg_contraction.own_ddl', 'on', true);
    FOR f IN EXECUTE format('TABLE %s._pgc_followers', own) LOOP
        BEGIN
            SELECT jsonb_object_agg(lower(split_part(entry, '=', 1)), substring(entry, '=(.*)'))
                - '{search_path,jit}'::text[]
            INTO kept FROM pg_proc, unnest(proconfig) AS entry WHERE oid = f.function;
            -- A script may replace only the extension's members. And pg_dump leaves out the rights that a
            -- script has given, unless their object is taken out of the extension afterwards.
            members := concat(
                'ALTER EXTENSION pg_contraction %1$s FUNCTION %2$s;',
                CASE WHEN f.queue IS NOT NULL THEN 'ALTER EXTENSION pg_contraction %1$s TABLE %3$s' END);
            EXECUTE format(members, 'ADD', f.function::regprocedure, f.queue::regclass);
            EXECUTE format(
                $call$ SELECT %1$s._pgc_define_follower($1, $2, $3, jsonb_build_object(
                    'settings', %1$s._pgc_result_settings() || coalesce($4, '{}'),
                    'columns', '{id,source,target,cost,reverse_cost}'::text[])) $call$, own)
            USING f.schema, f.name, f.id_column, kept;
            IF f.hierarchy IS NOT NULL AND f.followed IS NOT NULL THEN
                EXECUTE format('SELECT %s._pgc_link_follower($1, $2, $3, $4, $5, $6)', own)
                USING f.function, f.queue, f.hierarchy, f.followed, NOT EXISTS (
                    SELECT FROM pg_depend
                    WHERE classid = 'pg_rewrite'::regclass AND refclassid = 'pg_class'::regclass
                        AND refobjid = f.followed
                ), f.id_column;
            ELSIF f.queue IS NOT NULL THEN
                EXECUTE format('GRANT SELECT ON %s TO PUBLIC', f.queue::regclass);
            END IF;
            EXECUTE format(members, 'DROP', f.function::regprocedure, f.queue::regclass);
        EXCEPTION WHEN OTHERS THEN  -- any role can make a look-alike, which must not hold up the update
            RAISE WARNING 'The trigger function % was not renewed', f.function::regprocedure
                USING DETAIL = SQLERRM, HINT = 'If pgr_chFollow made it, call that again.';
            CONTINUE;
        END;
        CONTINUE WHEN f.hierarchy IS NULL OR f.followed IS NULL;
        EXECUTE format(
            $query$ SELECT problem FROM %s._pgc_follower_problems
                WHERE function = $1 AND effect IN ('stops', 'misses') ORDER BY rank $query$, own)
        INTO command USING f.function;
        IF command IS NOT NULL OR f.link_state <> 'A' THEN
            EXECUTE format('COMMENT ON FUNCTION %s IS %L',
                f.function::regprocedure, 'Out of step: ' || coalesce(command, 'trigger disabled'));
            RAISE WARNING 'Hierarchy % may not be in step with %', f.hierarchy::regclass, f.followed::regclass
                USING HINT = 'The view pgr_followed_tables says why.';
        END IF;
    END LOOP;
    PERFORM set_config('pg_contraction.own_ddl', '', true);
    PERFORM set_config('search_path', script_path, true);
END
$$;
