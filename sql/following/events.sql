-- Event triggers, for the commands that change a followed table and fire none of its triggers.
--
-- They run as a superuser, since whoever alters a table may have no right on a follower's objects.
-- So they read nothing but the catalog, and reach our own code in ways that no role can overload.
-- All but the first are disabled while no table is followed.

-- pgr_chFollow and a restore both create a follower's link, so that is what enables the others.
-- A further trigger on a queue would run as the hierarchy's creator. The follower's function refuses
-- one that it sees, but a writer could hide it behind an old snapshot. The names come from the
-- catalog's caches here, which no snapshot affects.
CREATE FUNCTION _pgc_after_create_trigger() RETURNS event_trigger
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    created record;
    disabled name;
BEGIN
    FOR created IN
        SELECT tgname, tgrelid::regclass AS queue, tgname = names[2] AS is_link,
            (SELECT pg_has_role(session_user, relowner, 'MEMBER') FROM pg_class WHERE oid = tgrelid) AS is_owners
        FROM pg_event_trigger_ddl_commands() JOIN pg_trigger AS t ON t.tableoid = classid AND t.oid = objid,
            pg_identify_object_as_address('pg_class'::regclass, tgrelid, 0) AS address (kind, names, arguments)
        WHERE names[2] ~ '^_pgc_follow_[0-9a-f]{12}$'
    LOOP
        IF (created.is_link AND created.is_owners) IS NOT true THEN
            EXECUTE format('ALTER TABLE %s DISABLE TRIGGER %I', created.queue, created.tgname);
        END IF;
        IF NOT created.is_link THEN
            RAISE WARNING 'The trigger % has been disabled', created.tgname USING DETAIL = format(
                '%s is internal to pgr_chFollow, and a trigger on it would run as another role.', created.queue);
        END IF;
        PERFORM pg_advisory_xact_lock_shared('pg_event_trigger'::regclass::int, 0);  -- see _pgc_after_last_drop
        FOR disabled IN  -- the row lock lets two followers begin at once
            SELECT evtname FROM pg_event_trigger
            WHERE evtname ~ '^pg_contraction_(before|after)_' AND evtenabled = 'D' ORDER BY oid FOR UPDATE
        LOOP
            EXECUTE format('ALTER EVENT TRIGGER %I ENABLE ALWAYS', disabled);
        END LOOP;
    END LOOP;
END
$$;
COMMENT ON FUNCTION _pgc_after_create_trigger() IS 'Internal: enables the event triggers, and guards the queues.';

-- A follower that is not yet committed holds the advisory lock, and then they stay enabled.
CREATE FUNCTION _pgc_after_last_drop() RETURNS event_trigger
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    enabled name;
BEGIN
    IF EXISTS (SELECT FROM pg_event_trigger_dropped_objects()
               WHERE object_type = 'function' AND address_names[2] ~ '^_pgc_follow_[0-9a-f]{12}$')
        AND current_setting('transaction_isolation') = 'read committed'
        AND NOT EXISTS (SELECT FROM pg_proc WHERE proname ~ '^_pgc_follow_[0-9a-f]{12}$')
    THEN
        IF NOT pg_try_advisory_xact_lock('pg_event_trigger'::regclass::int, 0) THEN
            RETURN;
        END IF;
        FOR enabled IN  -- with a new snapshot, since one may have been committed a moment ago
            SELECT evtname FROM pg_event_trigger WHERE evtname ~ '^pg_contraction_(before|after)_'
                AND NOT EXISTS (SELECT FROM pg_proc WHERE proname ~ '^_pgc_follow_[0-9a-f]{12}$')
        LOOP
            EXECUTE format('ALTER EVENT TRIGGER %I DISABLE', enabled);
        END LOOP;
    END IF;
END
$$;
COMMENT ON FUNCTION _pgc_after_last_drop() IS 'Internal: disables the event triggers once nothing is followed.';

-- PostgreSQL does not say what an ALTER has done, so this notes how the sound followers stood before.
-- Those that a restore is still putting together are not sound, and are left alone.
CREATE FUNCTION _pgc_before_ddl() RETURNS event_trigger
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp SET jit = off AS $$
DECLARE
    command text;
    sound jsonb;
BEGIN
    IF current_setting('pg_contraction.own_ddl', true) = 'on' THEN
        RETURN;
    END IF;
    -- A new partition gets its parent's row trigger, for which its owner needs EXECUTE.
    FOR command IN
        SELECT DISTINCT format('GRANT EXECUTE ON FUNCTION %s TO %s', tgfoid::regprocedure, relowner::regrole)
        FROM pg_partitioned_table JOIN pg_class AS c ON c.oid = partrelid,
            LATERAL (SELECT tgfoid FROM pg_trigger WHERE tgrelid = partrelid OFFSET 0) AS triggers
        WHERE CASE WHEN NOT has_function_privilege(relowner, tgfoid, 'EXECUTE') THEN
            (SELECT proname ~ '^_pgc_follow_[0-9a-f]{12}$' FROM pg_proc WHERE oid = tgfoid) END
    LOOP
        EXECUTE command;
    END LOOP;
    IF TG_TAG !~ '^CREATE' THEN
        EXECUTE format(
            $query$ SELECT jsonb_object_agg(function, jsonb_build_object('members', members::text, 'columns', ARRAY(
                    SELECT concat(attnum, ' ', attname) FROM pg_attribute WHERE attrelid = followed)::text))
                FROM %1$s._pgc_followers WHERE function NOT IN (
                    SELECT function FROM %1$s._pgc_follower_problems WHERE effect IN ('stops', 'misses')) $query$,
            (SELECT extnamespace::regnamespace FROM pg_extension WHERE extname = 'pg_contraction'))
        INTO sound;
        -- Not local, since DETACH PARTITION CONCURRENTLY commits on its way.
        PERFORM set_config('pg_contraction.sound_followers', coalesce(sound, '{}')::text, false);
    END IF;
END
$$;
COMMENT ON FUNCTION _pgc_before_ddl() IS 'Internal: notes the state of the followers.';

-- Says how an ALTER may have changed rows without firing a trigger, or gives NULL. It is called with
-- exactly these types, so that no overload can win.
CREATE FUNCTION _pgc_unseen_change(
    old_members oid[], members oid[], old_columns text[], followed oid, first_line text
) RETURNS text LANGUAGE sql STABLE SET search_path = pg_catalog, pg_temp AS $$
    SELECT CASE
        WHEN EXISTS (
            SELECT FROM (
                SELECT member FROM unnest(old_members || members) AS member GROUP BY 1 HAVING count(*) = 1 OFFSET 0
            ) AS moved WHERE pg_relation_size(member) > 0
        ) THEN 'partition attached or detached'
        WHEN EXISTS (  -- one that came, went or was renamed, and that the remembered SQL may use
            SELECT FROM (
                SELECT unnest(old_columns)
                UNION ALL SELECT concat(attnum, ' ', attname) FROM pg_attribute WHERE attrelid = followed
            ) AS listed (entry)
            GROUP BY entry HAVING count(*) = 1 AND strpos(first_line, to_json(substring(entry, ' (.*)'))::text) > 0
        ) THEN 'column changed'
    END
$$;
COMMENT ON FUNCTION _pgc_unseen_change(oid[], oid[], text[], oid, text) IS 'Internal: what an ALTER has changed.';

-- Gives new partitions and children their triggers. Where rows may have changed unseen, or the
-- following is broken, it warns, and marks the follower as stale in the comment on its function.
CREATE FUNCTION _pgc_after_ddl() RETURNS event_trigger
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp SET jit = off AS $$
DECLARE
    own regnamespace;
    tables oid[];  -- created or rewritten
    names text[];  -- of the followers that have lost a trigger, but not their function
    sound jsonb;
    f record;
    before oid[];
    command text;
    cause text;
    worst record;
BEGIN
    IF current_setting('pg_contraction.own_ddl', true) = 'on' THEN
        RETURN;
    ELSIF TG_EVENT = 'table_rewrite' THEN  -- 1 is for SET LOGGED or UNLOGGED, and 4 for a new type
        tables := ARRAY(SELECT pg_event_trigger_table_rewrite_oid()
                        WHERE pg_event_trigger_table_rewrite_reason() & 5 <> 0);
    ELSIF TG_EVENT = 'sql_drop' THEN
        names := ARRAY(
            SELECT left(address_names[3], 24) FROM pg_event_trigger_dropped_objects()
            WHERE object_type = 'trigger' AND address_names[3] ~ '^_pgc_follow_'
            EXCEPT SELECT address_names[2] FROM pg_event_trigger_dropped_objects() WHERE object_type = 'function');
    ELSIF TG_TAG ~ '^CREATE' THEN
        tables := ARRAY(SELECT objid FROM pg_event_trigger_ddl_commands() JOIN pg_inherits ON inhrelid = objid
                        WHERE classid = 'pg_class'::regclass);
    ELSE
        sound := nullif(current_setting('pg_contraction.sound_followers', true), '');
        PERFORM set_config('pg_contraction.sound_followers', '', false);
    END IF;
    IF coalesce(cardinality(tables), cardinality(names), (sound <> '{}')::int, 0) = 0 THEN
        RETURN;
    END IF;
    SELECT extnamespace INTO own FROM pg_extension WHERE extname = 'pg_contraction';
    PERFORM set_config('pg_contraction.own_ddl', 'on', true);
    FOR f IN EXECUTE format(
        'SELECT * FROM %s._pgc_followers WHERE coalesce(hierarchy, followed) IS NOT NULL'
        ' AND (members && $1 OR name = ANY ($2) OR $3 ? function::text)', own) USING tables, names, sound
    LOOP
        CONTINUE WHEN TG_EVENT = 'table_rewrite' AND f.stale_mark IS NOT NULL;  -- as for each further partition
        -- Another session may have changed this one meanwhile, and a function that an ALTER TABLE calls
        -- may have forged the note. A command that really altered one of its tables has locked that.
        CONTINUE WHEN TG_TAG ~ '^ALTER.* TABLE$' AND TG_EVENT = 'ddl_command_end' AND NOT EXISTS (
            SELECT FROM pg_locks
            WHERE pid = pg_backend_pid() AND relation = ANY (f.members || ARRAY[f.queue, f.hierarchy])
                AND mode IN ('ShareUpdateExclusiveLock', 'ShareRowExclusiveLock', 'AccessExclusiveLock'));
        before := sound -> f.function::text ->> 'members';
        FOR command IN EXECUTE format(
            'SELECT command FROM %s._pgc_triggers_to_add WHERE function = $1 AND NOT is_disabled'
            ' AND ($2 OR member = ANY ($3))', own) USING f.function, before IS NOT NULL, tables
        LOOP
            EXECUTE command;
        END LOOP;
        FOR command IN
            SELECT format('DROP TRIGGER %I ON %s', tgname, tgrelid::regclass) FROM pg_trigger
            WHERE tgrelid = ANY (before) AND tgrelid <> ALL (f.members) AND tgfoid = f.function
                AND tgconstraint = 0
        LOOP
            EXECUTE command;
        END LOOP;
        cause := CASE
            WHEN TG_EVENT = 'table_rewrite' THEN 'table rewritten'
            WHEN TG_EVENT = 'sql_drop' THEN 'partition or trigger dropped'
        END;
        IF cause IS NULL AND before IS NOT NULL THEN
            EXECUTE format('SELECT %s._pgc_unseen_change($1, $2, $3, $4, $5)', own) INTO cause
            USING before, f.members::oid[], (sound -> f.function::text ->> 'columns')::text[], f.followed::oid, f.first_line::text;
        END IF;
        EXECUTE format(
            $query$ SELECT problem FROM %s._pgc_follower_problems
                WHERE function = $1 AND effect IN ('stops', 'misses') ORDER BY rank $query$, own)
        INTO command USING f.function;
        cause := coalesce(command, cause);
        CONTINUE WHEN cause IS NULL;
        EXECUTE format('COMMENT ON FUNCTION %s IS %L', f.function::regprocedure, 'Out of step: ' || cause);
        EXECUTE format('SELECT * FROM %s._pgc_follower_problems WHERE function = $1 ORDER BY rank', own)
        INTO worst USING f.function;
        RAISE WARNING USING DETAIL = worst.detail, HINT = worst.hint, MESSAGE = format(
            '%s may no longer be in step with %s', coalesce('Hierarchy ' || f.hierarchy::regclass::text, 'A hierarchy'),
            coalesce(f.followed::regclass::text, f.first_name, 'its table'));
    END LOOP;
    PERFORM set_config('pg_contraction.own_ddl', '', true);
END
$$;
COMMENT ON FUNCTION _pgc_after_ddl() IS 'Internal: keeps the followers'' triggers whole, or warns.';
