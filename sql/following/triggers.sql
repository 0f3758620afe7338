-- Defining a follower's function and its triggers, for pgr_chFollow, the event triggers and updates.

-- The built-in settings that any role may change, and that can change what a query returns.
-- Those of loaded modules join them, but for texts, which may be secrets.
CREATE FUNCTION _pgc_result_settings() RETURNS jsonb
LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    RETURN (
        SELECT jsonb_object_agg(lower(name), current_setting(name)) FROM pg_settings
        WHERE lower(name) = ANY ('{
            array_nulls, backslash_quote, bytea_output, datestyle, default_text_search_config,
            extra_float_digits, gin_fuzzy_search_limit, intervalstyle, lc_monetary, lc_numeric, lc_time,
            quote_all_identifiers, row_security, standard_conforming_strings, timezone,
            timezone_abbreviations, transform_null_equals, xmlbinary, xmloption}')
            OR name ~ '^(?!plpgsql).*[.]' AND context = 'user' AND vartype <> 'string');
END
$$;
COMMENT ON FUNCTION _pgc_result_settings() IS 'Internal: the settings that a result may depend on.';

-- The function stays in users' databases and dumps as it is, so it names nothing of ours but
-- _pgc_catch_up. Its first line holds `recorded`, for the adapter's following/isolation.py.
--
-- Only a transaction's first note queues an event, since that one takes them all. Deferred events fire
-- in order, and a later one, such as a foreign key's check, may wait for another writer's row. If we
-- held the hierarchy's lock by then, that writer could never commit. So in a database with other
-- deferred triggers, the event goes to the back of the line, and once more for what those have added.
--
-- A role with EXECUTE may attach the function to a table of its own. So the ids go through text, which
-- runs no cast of that role's, and a transition table is read only if no temporary one has its name.
CREATE FUNCTION _pgc_define_follower(schema name, name name, id_column text, recorded jsonb) RETURNS void
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $define$
DECLARE
    source CONSTANT text := $source$-- %1$s
DECLARE
    queue regclass;
    id_type oid;
    ids bigint[];  -- NULL is all, and an empty one stands for a turn in the line of events
    turns int := 0;
BEGIN
    IF TG_TABLE_NAME = %2$L THEN
        IF EXISTS (SELECT FROM pg_trigger WHERE tgdeferrable AND NOT starts_with(tgname, '_pgc_follow_'))
            AND (SELECT pg_get_userbyid(relowner) = current_user FROM pg_class WHERE oid = TG_RELID)
        THEN
            EXECUTE format($insert$INSERT INTO %%1$s SELECT pg_current_xact_id(), '{}', true FROM %%1$s
                WHERE writer = pg_current_xact_id() HAVING count(*) FILTER (WHERE is_first) IN (1, 2)$insert$,
                TG_RELID::regclass);
            GET DIAGNOSTICS turns = ROW_COUNT;
        END IF;
        IF turns = 0 THEN
            EXECUTE format('SELECT %%s._pgc_catch_up($1)', (
                SELECT extnamespace::regnamespace FROM pg_extension WHERE extname = 'pg_contraction'
            )) USING TG_RELID;
        END IF;
        RETURN NULL;
    END IF;
    SELECT (
        SELECT q.oid FROM pg_class AS q
        WHERE relname = %2$L AND pg_get_userbyid(relowner) = current_user AND has_schema_privilege(relnamespace, 'USAGE')
            AND EXISTS (SELECT FROM pg_trigger
                WHERE tgrelid = q.oid AND tgname = %2$L AND tgfoid = own.tgfoid AND tgenabled IN ('A', 'O') OFFSET 0)
        LIMIT 1
    ), (
        SELECT t.oid FROM pg_attribute JOIN pg_type AS t ON t.oid = atttypid
        WHERE attrelid = TG_RELID AND attname = %3$L AND ARRAY[t.oid, typbasetype] && '{20,21,23}'
    ) INTO queue, id_type FROM pg_trigger AS own WHERE tgrelid = TG_RELID AND tgname = TG_NAME;
    IF NOT FOUND THEN
        RAISE serialization_failure USING MESSAGE = format(
            'A hierarchy has begun to follow %%s since this transaction began', TG_RELID::regclass);
    ELSIF queue IS NULL THEN
        IF current_setting('pg_contraction.last_warning', true)
            IS DISTINCT FROM concat(%2$L, extract(epoch FROM statement_timestamp()))
        THEN
            PERFORM set_config('pg_contraction.last_warning',
                concat(%2$L, extract(epoch FROM statement_timestamp())), true);
            RAISE WARNING 'A hierarchy does not follow this change to %%', TG_RELID::regclass USING
                DETAIL = 'It was dropped or given to another role, or its queue was. pgr_followed_tables says which.',
                HINT = 'A new owner calls pgr_chAdopt. Otherwise create it again if it is gone, and call'
                    ' pgr_chFollow. To end the following, call pgr_chUnfollow.';
        END IF;
        RETURN NULL;
    ELSIF EXISTS (SELECT FROM pg_trigger WHERE tgrelid = queue AND tgname <> %2$L AND tgenabled <> 'D') THEN
        RAISE insufficient_privilege USING
            MESSAGE = format('A trigger on %%s would run with the rights of a hierarchy''s creator', queue),
            HINT = 'That table is internal to pgr_chFollow. Drop the trigger.';
    END IF;
    IF TG_OP = 'TRUNCATE' THEN
        ids := NULL;
    ELSIF TG_LEVEL = 'ROW' THEN
        -- A statement's kept plan goes on expecting the type that it met first, so each type has its own.
        IF id_type = 'bigint'::regtype THEN
            ids := string_to_array(concat_ws(',', OLD.%4$I, NEW.%4$I), ',');
        ELSIF id_type = 'integer'::regtype THEN
            ids := string_to_array(concat_ws(',', OLD.%4$I, NEW.%4$I), ',');
        ELSIF id_type IS NOT NULL THEN
            EXECUTE format($ids$SELECT string_to_array(concat_ws(',', ($1).%%1$I, ($2).%%1$I), ',')$ids$, %3$L)
            INTO ids USING OLD, NEW;
        END IF;
        IF cardinality(ids) < 1 + (TG_OP = 'UPDATE')::int THEN
            ids := array_append(ids, NULL);  -- a row without an id
        END IF;
    ELSIF coalesce(to_regclass('old_rows'), to_regclass('new_rows')) IS NOT NULL THEN
        ids := NULL;
    ELSIF id_type IS NULL THEN  -- also after the column has been renamed, or is no integer any more
        IF TG_OP = 'DELETE' THEN
            PERFORM FROM old_rows LIMIT 1;
        ELSE
            PERFORM FROM new_rows LIMIT 1;
        END IF;
        IF NOT FOUND THEN
            RETURN NULL;
        END IF;
    ELSE
        IF TG_OP <> 'INSERT' THEN
            ids := ARRAY(SELECT nullif(concat(r.%4$I), '')::bigint FROM old_rows AS r LIMIT 100000);
        END IF;
        IF TG_OP <> 'DELETE' THEN
            ids := ids || ARRAY(SELECT nullif(concat(r.%4$I), '')::bigint FROM new_rows AS r LIMIT 100000);
        END IF;
        IF cardinality(ids) = 0 THEN
            RETURN NULL;
        END IF;
        ids := CASE WHEN cardinality(ids) < 100000 THEN ids END;
    END IF;
    EXECUTE format('INSERT INTO %%1$s SELECT pg_current_xact_id(), $1,'
        ' NOT EXISTS (SELECT FROM %%1$s WHERE writer = pg_current_xact_id())', queue) USING ids;
    RETURN NULL;
END
$source$;
BEGIN
    EXECUTE format(
        'CREATE OR REPLACE FUNCTION %1$I.%2$I() RETURNS trigger LANGUAGE plpgsql SECURITY DEFINER'
        ' SET search_path = pg_catalog, pg_temp SET jit = off AS %3$L;'
        ' ALTER FUNCTION %1$I.%2$I() DEPENDS ON EXTENSION pg_contraction',
        schema, name, format(source, recorded, name, id_column, coalesce(id_column, 'id')));
END
$define$;
COMMENT ON FUNCTION _pgc_define_follower(name, name, text, jsonb) IS
'Internal: creates or renews a follower''s function.';

-- pg_dump must lock the queue, which takes SELECT. That shows nothing, since no row outlasts its transaction.
CREATE FUNCTION _pgc_link_follower(
    follower oid, queue oid, hierarchy oid, followed oid, is_named bool, id_column text
) RETURNS void LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp SET client_min_messages = warning AS $$
BEGIN
    EXECUTE (
        SELECT format(
            'DROP TRIGGER IF EXISTS %1$I ON %2$s;'
            ' CREATE CONSTRAINT TRIGGER %1$I AFTER INSERT ON %2$s FROM %3$s INITIALLY DEFERRED FOR EACH ROW'
            ' WHEN (NEW.is_first) EXECUTE FUNCTION %4$s.%1$I(%5$L, %6$L, %7$L, %8$L);'
            ' ALTER TABLE %2$s ENABLE ALWAYS TRIGGER %1$I; GRANT SELECT ON %2$s TO PUBLIC',
            proname, queue::regclass, hierarchy::regclass, pronamespace::regnamespace, nspname, relname,
            CASE WHEN is_named THEN 'named' ELSE '' END, coalesce(id_column, ''))
        FROM pg_proc AS p, pg_class AS c JOIN pg_namespace AS n ON n.oid = relnamespace
        WHERE p.oid = follower AND c.oid = followed);
END
$$;
COMMENT ON FUNCTION _pgc_link_follower(oid, oid, oid, oid, bool, text) IS
'Internal: ties a follower''s queue to its hierarchy.';

-- `members` starts with the followed table. Statement triggers are many times as fast as a row trigger,
-- but a write through a parent fires none, and nor does logical replication. So the row trigger always
-- exists, and has a condition while the table can be served by statement triggers. A partition gets its
-- parent's row trigger from PostgreSQL. Replacing a trigger, unlike dropping it, lets readers go on.
CREATE FUNCTION _pgc_missing_triggers(follower oid, members oid[], id_column text)
RETURNS TABLE (member regclass, trigger_name text, is_disabled bool, command text)
LANGUAGE plpgsql STABLE ROWS 1 SET search_path = pg_catalog, pg_temp SET jit = off AS $$
DECLARE
    root CONSTANT oid := members[1];
    prefix CONSTANT text := (SELECT proname || '_' FROM pg_proc WHERE oid = follower);
    has_statements CONSTANT bool := EXISTS (
        SELECT FROM pg_class AS c WHERE c.oid = root AND relkind = 'r'
            AND (relispartition OR NOT EXISTS (SELECT FROM pg_inherits WHERE inhrelid = root))
            AND NOT EXISTS (
                SELECT FROM pg_trigger WHERE tgrelid = root AND tgname = prefix || 'row' AND tgqual IS NULL));
BEGIN
    RETURN QUERY
    SELECT DISTINCT ON (target.oid, kind) c.oid::regclass, prefix || kind, coalesce(t.tgenabled IN ('D', 'R'), false),
        format('CREATE OR REPLACE TRIGGER %I AFTER %s ON %s %s %s EXECUTE FUNCTION %s.%I(%s)',
            prefix || kind, events, target.oid::regclass, level,
            CASE WHEN kind = 'row' AND target.oid = root AND has_statements THEN format(
                $when$WHEN (current_setting('session_replication_role') = 'replica'
                    OR pg_partition_root(%L::regclass) IS NOT NULL)$when$, root) END,
            p.pronamespace::regnamespace, p.proname,
            CASE WHEN kind = 'row' AND target.oid = root THEN quote_literal(coalesce(id_column, '')) END)
        || CASE WHEN kind IN ('row', 'truncate') AND pg_has_role(target.relowner, 'USAGE') THEN
            format('; ALTER TABLE %s ENABLE ALWAYS TRIGGER %I', target.oid::regclass, prefix || kind) ELSE '' END
    FROM pg_class AS c JOIN (VALUES
        ('row', 'INSERT OR UPDATE OR DELETE', 'FOR EACH ROW'),
        ('truncate', 'TRUNCATE', ''),
        ('insert', 'INSERT', 'REFERENCING NEW TABLE AS new_rows'),
        ('update', 'UPDATE', 'REFERENCING OLD TABLE AS old_rows NEW TABLE AS new_rows'),
        ('delete', 'DELETE', 'REFERENCING OLD TABLE AS old_rows')
    ) AS kinds (kind, events, level) ON kind IN ('row', 'truncate') OR c.oid = root AND has_statements
    JOIN pg_class AS target ON target.oid = CASE WHEN kind = 'row' AND c.relispartition THEN root ELSE c.oid END
    JOIN pg_proc AS p ON p.oid = follower
    LEFT JOIN pg_trigger AS t ON t.tgrelid = c.oid AND t.tgname = (prefix || kind)::name AND t.tgfoid = follower
    WHERE c.oid = ANY (members) AND c.relkind IN ('r', 'p') AND (
        t.oid IS NULL OR t.tgenabled IN ('D', 'R') OR kind = 'row' AND c.oid = root AND (
            t.tgqual IS NOT NULL AND NOT has_statements
            OR t.tgargs <> convert_to(coalesce(id_column, ''), getdatabaseencoding()) || decode('00', 'hex')))
    ORDER BY target.oid, kind, c.oid;
END
$$;
COMMENT ON FUNCTION _pgc_missing_triggers(oid, oid[], text) IS
'Internal: the triggers that a follower lacks, and how to create them.';

-- For the commands that these functions and _pgc_followers give.
CREATE FUNCTION _pgc_execute(command text) RETURNS void
LANGUAGE plpgsql STRICT SET search_path = pg_catalog, pg_temp SET client_min_messages = warning AS $$
BEGIN
    EXECUTE command;
END
$$;
COMMENT ON FUNCTION _pgc_execute(text) IS 'Internal: runs a command with the caller''s rights.';
