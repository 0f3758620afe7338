\echo Use "ALTER EXTENSION pg_contraction UPDATE" to load this file. \quit

DROP EVENT TRIGGER pg_contraction_partitions;
DROP FUNCTION _pgc_inherit_triggers(), _pgc_uses_index(text, text);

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


-- Loading the engine. Functions named _pgc_* are no interface.

-- The only function that knows the version, which it returns. Every other PL/Python function takes
-- that as `engine`, calls the loader of that name, and returns batches of columns or one failure.
-- SECURITY DEFINER, because only a superuser may ask where the server's libraries are. VOLATILE,
-- so that the planner, which calls STABLE functions for its estimates, never reaches the engine.
CREATE OR REPLACE FUNCTION _pgc_engine() RETURNS text
LANGUAGE plpython3u VOLATILE SECURITY DEFINER AS $$
import sys
version = "0.4.0"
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

-- Letting any role restore a dump, which always has a COPY into pgr_contraction_limits.
-- A right on the columns lets that begin, and the trigger demands the right on the table for each row.

CREATE OR REPLACE FUNCTION _pgc_guard_limits() RETURNS trigger
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    IF has_table_privilege(TG_RELID, 'INSERT') THEN
        RETURN NEW;
    ELSIF current_query() !~* '^[[:space:]]*COPY[[:space:]]' THEN
        RAISE insufficient_privilege USING MESSAGE = format('permission denied for table %s', TG_TABLE_NAME);
    END IF;
    RAISE WARNING 'The limit % = % was left out, since only an administrator can set it', NEW.name, NEW.value;
    RETURN NULL;
END
$$;
COMMENT ON FUNCTION _pgc_guard_limits() IS 'Internal: keeps the limits for the administrator.';

CREATE TRIGGER guard BEFORE INSERT ON pgr_contraction_limits FOR EACH ROW EXECUTE FUNCTION _pgc_guard_limits();
ALTER TABLE pgr_contraction_limits ENABLE ALWAYS TRIGGER guard;
GRANT INSERT (name, value) ON pgr_contraction_limits TO PUBLIC;

-- Checking a hierarchy against its remembered SQL.

CREATE OR REPLACE FUNCTION _pgc_check(engine text, name text)
RETURNS TABLE (failure _pgc_failure, problem text, detail text, hint text)
LANGUAGE plpython3u VOLATILE STRICT ROWS 1 AS $$
import sys
return sys.modules["pg_contraction " + engine].call("checking", "check", name)
$$;
COMMENT ON FUNCTION _pgc_check(text, text) IS 'Internal: checks a hierarchy.';

CREATE OR REPLACE FUNCTION pgr_chCheck(name text, OUT problem text, OUT detail text, OUT hint text)
RETURNS SETOF record LANGUAGE sql VOLATILE STRICT ROWS 1 COST 100000 BEGIN ATOMIC
    SELECT problem, detail, hint FROM _pgc_check(_pgc_engine(), name);
END;
COMMENT ON FUNCTION pgr_chCheck(text) IS
'Lists how a hierarchy differs from its remembered SQL, and the flaws in its following.';

-- Making a hierarchy follow a table.

-- Finding the followers in the catalog. The adapter's following/followers.py says what one is.
-- Any role may create objects with such names, so nothing here may fail on what it finds.

CREATE OR REPLACE FUNCTION _pgc_trigger_arguments(packed bytea) RETURNS text[]
LANGUAGE plpgsql STABLE STRICT SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    RETURN ARRAY(  -- each ends with a zero byte
        SELECT convert_from(decode(digits[1], 'hex'), getdatabaseencoding())
        FROM regexp_matches(encode(packed, 'hex'), '((?:0[^0]|[^0].)*)00', 'g') AS digits);
END
$$;
COMMENT ON FUNCTION _pgc_trigger_arguments(bytea) IS 'Internal: the arguments of a trigger.';

CREATE OR REPLACE FUNCTION _pgc_descendants(root oid) RETURNS oid[]
LANGUAGE plpgsql STABLE STRICT SET search_path = pg_catalog, pg_temp SET jit = off AS $$
BEGIN
    RETURN ARRAY(
        WITH RECURSIVE found (oid) AS (
            SELECT root UNION SELECT inhrelid FROM found JOIN pg_inherits ON inhparent = found.oid)
        TABLE found);
END
$$;
COMMENT ON FUNCTION _pgc_descendants(oid) IS 'Internal: a table, and then its partitions and children.';

-- `hierarchy` and `followed` are NULL where that table has been dropped. The link's arguments say what
-- pgr_chFollow was given: the table's schema and name, whether the remembered SQL has that name in
-- it, and the id column. `namesake` is the table that has that name now.
-- Of a table and its descendants, only the table's own row trigger has an argument.
CREATE OR REPLACE VIEW _pgc_followers AS
SELECT p.oid AS function, n.nspname AS schema, p.proname AS name, p.proowner AS owner,
    queue.oid AS queue, queue.nspname AS queue_schema, queue.relowner AS queue_owner,
    queue.link, queue.tgenabled AS link_state,
    h.oid AS hierarchy, h.relowner AS hierarchy_owner,
    own.oid AS followed, own.relname AS followed_name, _pgc_descendants(own.oid) AS members,
    nullif(coalesce((_pgc_trigger_arguments(own.tgargs))[1], queue.arguments[4]), ''::text) AS id_column,
    own.tgenabled = 'A'::"char" AS follows_replication,
    queue.arguments[1] AS first_schema, queue.arguments[2] AS first_name,
    (SELECT c.oid FROM pg_catalog.pg_class AS c JOIN pg_catalog.pg_namespace AS s ON s.oid = c.relnamespace
     WHERE s.nspname = queue.arguments[1]::name AND c.relname = queue.arguments[2]::name) AS namesake,
    coalesce(queue.arguments[3] = 'named'::text, false) AS is_named,
    pg_catalog.split_part(p.prosrc, pg_catalog.chr(10), 1) AS first_line,
    (SELECT pg_catalog.substring(description, '^Out of step: (.*)'::text) FROM pg_catalog.pg_description
     WHERE objoid = p.oid AND classoid = p.tableoid) AS stale_mark,
    ARRAY[p.proowner, coalesce(h.relowner, own.relowner, p.proowner)] AS may_be_dropped_by,
    pg_catalog.concat(
        pg_catalog.format('DROP FUNCTION %I.%I() CASCADE', n.nspname, p.proname),
        CASE WHEN queue.oid IS NOT NULL THEN pg_catalog.format('; DROP TABLE %I.%I', queue.nspname, p.proname) END
    ) AS drop_command
FROM pg_catalog.pg_proc AS p JOIN pg_catalog.pg_namespace AS n ON n.oid = p.pronamespace
LEFT JOIN LATERAL (
    SELECT c.oid, s.nspname, c.relowner, t.oid AS link, t.tgenabled, t.tgconstrrelid,
        _pgc_trigger_arguments(t.tgargs) AS arguments
    FROM pg_catalog.pg_class AS c JOIN pg_catalog.pg_namespace AS s ON s.oid = c.relnamespace
    LEFT JOIN pg_catalog.pg_trigger AS t ON t.tgrelid = c.oid AND t.tgname = p.proname
    WHERE c.relname = p.proname AND c.relkind = 'r'::"char"
        AND coalesce(t.tgfoid = p.oid, c.relnamespace = p.pronamespace)
    ORDER BY c.relnamespace <> p.pronamespace, c.oid LIMIT 1
) AS queue ON true
LEFT JOIN pg_catalog.pg_class AS h ON h.oid = queue.tgconstrrelid
LEFT JOIN LATERAL (
    SELECT c.oid, c.relname, c.relowner, t.tgargs, t.tgenabled
    FROM pg_catalog.pg_depend AS d JOIN pg_catalog.pg_trigger AS t ON t.oid = d.objid AND t.tableoid = d.classid
    JOIN pg_catalog.pg_class AS c ON c.oid = t.tgrelid
    WHERE d.refclassid = p.tableoid AND d.refobjid = p.oid AND t.tgnargs = 1::int2 AND t.tgparentid = 0::oid
    ORDER BY t.oid LIMIT 1
) AS own ON true
WHERE p.proname ~ '^_pgc_follow_[0-9a-f]{12}$'::text AND p.pronargs = 0::int2
    AND p.prorettype = 'pg_catalog.trigger'::regtype::oid;
COMMENT ON VIEW _pgc_followers IS 'Internal: the objects through which hierarchies follow tables.';

-- After a change of owner, the follower is still the old owner's, and the new one could not drop it.
-- current_user is no use in here, but a session can become any role that its user is a member of.
CREATE OR REPLACE FUNCTION _pgc_drop_follower(follower oid) RETURNS void
LANGUAGE plpgsql STRICT SECURITY DEFINER SET search_path = pg_catalog, pg_temp
SET client_min_messages = warning AS $$
DECLARE
    command text;
BEGIN
    EXECUTE format(
        $query$ SELECT drop_command FROM %s._pgc_followers, unnest(may_be_dropped_by) AS role
                WHERE function = $1 AND pg_has_role(session_user, role, 'MEMBER') $query$,
        (SELECT extnamespace::regnamespace FROM pg_extension WHERE extname = 'pg_contraction'))
    INTO command USING follower;
    IF command IS NULL THEN
        RAISE insufficient_privilege USING MESSAGE = 'Only the owner of the hierarchy can end its following';
    END IF;
    EXECUTE command;
END
$$;
COMMENT ON FUNCTION _pgc_drop_follower(oid) IS 'Internal: drops a follower that another role made.';

-- Defining a follower's function and its triggers, for pgr_chFollow, the event triggers and updates.

-- The built-in settings that any role may change, and that can change what a query returns.
-- Those of loaded modules join them, but for texts, which may be secrets.
CREATE OR REPLACE FUNCTION _pgc_result_settings() RETURNS jsonb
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
CREATE OR REPLACE FUNCTION _pgc_define_follower(schema name, name name, id_column text, recorded jsonb) RETURNS void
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
CREATE OR REPLACE FUNCTION _pgc_link_follower(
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
CREATE OR REPLACE FUNCTION _pgc_missing_triggers(follower oid, members oid[], id_column text)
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
CREATE OR REPLACE FUNCTION _pgc_execute(command text) RETURNS void
LANGUAGE plpgsql STRICT SET search_path = pg_catalog, pg_temp SET client_min_messages = warning AS $$
BEGIN
    EXECUTE command;
END
$$;
COMMENT ON FUNCTION _pgc_execute(text) IS 'Internal: runs a command with the caller''s rights.';

-- What may be wrong with a follower, and the view that says so.

-- This reads the catalog alone, because the event triggers call it as a superuser. `effect` is
--   stops    if no write is followed
--   misses   if some writes are not
--   stale    if all are, but some were not. The next one refreshes the hierarchy.
--   risk     otherwise
CREATE OR REPLACE FUNCTION _pgc_problems(f _pgc_followers)
RETURNS TABLE (rank int, effect text, problem text, detail text, hint text)
LANGUAGE plpgsql STABLE ROWS 1 SET search_path = pg_catalog, pg_temp SET jit = off AS $$
DECLARE
    now CONSTANT regclass := f.followed;
    first CONSTANT text := quote_ident(f.first_schema) || '.' || quote_ident(f.first_name);
    again CONSTANT text := format('Call pgr_chFollow(%L, %L, %L) as the owner of the hierarchy.',
        f.hierarchy::regclass, CASE WHEN f.is_named OR now IS NULL OR f.namesake IS NOT NULL THEN first ELSE now::text END,
        f.id_column);
BEGIN
    RETURN QUERY
    SELECT 1, 'stops', 'hierarchy dropped', format('The hierarchy that followed %s was dropped.', now),
        format('Create it again and call pgr_chFollow, or call pgr_chUnfollow(NULL, %L).', now)
    WHERE f.hierarchy IS NULL
    UNION ALL SELECT 2, 'stops', 'table dropped',
        concat_ws(' ', 'The followed table', first, 'was dropped, or has lost its triggers.'),
        format('%s If the table is not needed, call pgr_chUnfollow(%L, NULL).', again, f.hierarchy::regclass)
    WHERE f.hierarchy IS NOT NULL AND now IS NULL
    UNION ALL SELECT 3, 'stops', 'new owner',
        format('The hierarchy or its queue %s no longer belongs to %s.', f.queue::regclass, f.owner::regrole),
        format('Call pgr_chAdopt(%L, edges_sql) as the owner of the hierarchy.', f.hierarchy::regclass)
    WHERE f.hierarchy IS NOT NULL AND f.owner <> ANY (ARRAY[f.hierarchy_owner, f.queue_owner])
    UNION ALL SELECT 5, 'stops', 'table renamed',
        format('The followed table %s has become %s.', first, now),
        again || ' If its SQL is to read the renamed table, call pgr_chAdopt with such an SQL instead.'
    WHERE f.followed <> f.namesake OR f.is_named AND now IS NOT NULL AND f.namesake IS NULL
    UNION ALL SELECT 6, 'stops', 'no right to read',
        format('The role %s may not read %s.', f.owner::regrole, c.oid::regclass),
        'Grant it SELECT on that table and USAGE on its schema. ' || again
    FROM pg_class AS c
    WHERE c.oid IN (f.queue, f.hierarchy, CASE WHEN f.is_named THEN f.followed END)
        AND NOT (has_schema_privilege(f.owner, c.relnamespace, 'USAGE')
            AND has_any_column_privilege(f.owner, c.oid, 'SELECT'))
    UNION ALL SELECT 7, 'misses', 'trigger disabled',
        format('The trigger %s on %s is not always enabled.', f.name, f.queue::regclass), again
    WHERE f.link_state <> 'A'
    UNION ALL SELECT 10, 'misses', 'foreign partition',
        format('%s is a foreign table, whose changes fire no trigger here.', min(c.oid)::regclass),
        format('Take it out of %s, or refresh the hierarchy after it changes.', now)
    FROM pg_class AS c WHERE c.oid = ANY (f.members) AND c.relkind = 'f' HAVING count(*) > 0
    UNION ALL SELECT 11, 'stale', 'changes missed', format('Changes may have been missed (%s).', f.stale_mark),
        format('The next write to %s brings the hierarchy up to date, and so does pgr_chRefresh(%L).',
            now, f.hierarchy::regclass)
    WHERE f.stale_mark IS NOT NULL
    UNION ALL SELECT 12, 'risk', 'table not logged',
        format('%s is unlogged or temporary, so a crash empties it and fires no trigger.', min(c.oid)::regclass),
        'Use ALTER TABLE ... SET LOGGED, or refresh the hierarchy after each crash.'
    FROM pg_class AS c WHERE c.oid = ANY (f.members) AND c.relpersistence <> 'p' HAVING count(*) > 0
    -- pgr_chFollow leaves what it has found out about the SQL in three lines.
    UNION ALL SELECT 13, 'risk', lines[1], lines[2], lines[3]
    FROM string_to_array(obj_description(f.link, 'pg_trigger'), chr(10)) AS lines WHERE cardinality(lines) = 3
    UNION ALL SELECT 14, 'risk', 'old triggers',
        'These triggers were made by version 0.3, and miss a change of owner or a reload in silence.', again
    WHERE f.link IS NOT NULL AND first IS NULL;
END
$$;
COMMENT ON FUNCTION _pgc_problems(_pgc_followers) IS 'Internal: what is wrong with a follower.';

CREATE OR REPLACE VIEW _pgc_follower_problems AS
SELECT f.function, p.* FROM _pgc_followers AS f, LATERAL (
    SELECT * FROM _pgc_problems(f)
    UNION ALL (
        SELECT 8, 'misses'::text, CASE WHEN is_disabled THEN 'trigger disabled'::text ELSE 'trigger missing' END,
            pg_catalog.format('The trigger %s on %s is %s.', trigger_name, member,
                CASE WHEN is_disabled THEN 'disabled'::text ELSE 'missing' END),
            pg_catalog.format('Call pgr_chFollow(%L, %L, %L) as the owner of the hierarchy.',
                f.hierarchy::regclass, f.followed::regclass, f.id_column)
        FROM _pgc_missing_triggers(f.function, f.members, f.id_column) LIMIT 1)
) AS p;
COMMENT ON VIEW _pgc_follower_problems IS 'Internal: what the catalog shows to be wrong with each follower.';

-- For the event triggers, which cannot safely call a function by its name.
CREATE OR REPLACE VIEW _pgc_triggers_to_add AS
SELECT f.function, t.* FROM _pgc_followers AS f, _pgc_missing_triggers(f.function, f.members, f.id_column) AS t;
COMMENT ON VIEW _pgc_triggers_to_add IS 'Internal: the triggers that each follower lacks.';

-- Without row security, for the reason that catalog.sql gives.
CREATE OR REPLACE FUNCTION _pgc_definition_problems(hierarchy oid)
RETURNS TABLE (rank int, effect text, problem text, detail text, hint text)
LANGUAGE plpgsql STABLE STRICT ROWS 1 SET search_path = pg_catalog, pg_temp SET row_security = off
SET jit = off AS $$
DECLARE
    creator text;
BEGIN
    EXECUTE format('SELECT created_by FROM ONLY %s WHERE part = 0', hierarchy::regclass) INTO creator;
    RETURN QUERY
    SELECT 0, 'stops', 'hierarchy emptied', 'The hierarchy was emptied, or restored without its rows.',
        format('Call pgr_chDrop(%L), and then create it and follow its tables again.', hierarchy::regclass)
    WHERE creator IS NULL
    UNION ALL SELECT 4, 'stops', 'new owner',
        format('The hierarchy was created by %I, and now belongs to %s.', creator, relowner::regrole),
        format('Call pgr_chAdopt(%L, edges_sql) as the owner of the hierarchy.', hierarchy::regclass)
    FROM pg_class WHERE oid = hierarchy AND creator <> pg_get_userbyid(relowner);
EXCEPTION WHEN syntax_error_or_access_rule_violation THEN
    RETURN;  -- it is not the caller's to read, or was dropped a moment ago
END
$$;
COMMENT ON FUNCTION _pgc_definition_problems(oid) IS 'Internal: why nobody can refresh a hierarchy.';

CREATE OR REPLACE VIEW pgr_followed_tables AS
SELECT f.hierarchy::regclass::text AS name, f.followed::regclass AS followed,
    f.id_column COLLATE pg_catalog."C" AS id_column,
    coalesce(f.follows_replication, false) AS follows_replication, (
        SELECT pg_catalog.concat_ws(' ', detail, hint) FROM (
            SELECT rank, detail, hint FROM _pgc_follower_problems AS p WHERE p.function = f.function
            UNION ALL SELECT rank, detail, hint FROM _pgc_definition_problems(f.hierarchy)
        ) AS problems ORDER BY rank LIMIT 1
    ) AS problem
FROM _pgc_followers AS f
WHERE pg_catalog.has_table_privilege(coalesce(f.hierarchy, f.followed), 'SELECT'::text);
COMMENT ON VIEW pgr_followed_tables IS 'The tables that the hierarchies which the caller may read follow.';

-- Starting, mending and ending the following of a table.

CREATE OR REPLACE FUNCTION _pgc_follow(engine text, name text, followed oid, id_column text[])
RETURNS TABLE (failure _pgc_failure, is_new bool) LANGUAGE plpython3u VOLATILE STRICT ROWS 1 AS $$
import sys
return sys.modules["pg_contraction " + engine].call("following.commands", "follow", name, followed, id_column)
$$;
COMMENT ON FUNCTION _pgc_follow(text, text, oid, text[]) IS 'Internal: starts following.';

CREATE OR REPLACE FUNCTION _pgc_unfollow(engine text, name text, followed oid)
RETURNS TABLE (failure _pgc_failure, existed bool) LANGUAGE plpython3u VOLATILE ROWS 1 AS $$
import sys
return sys.modules["pg_contraction " + engine].call("following.commands", "unfollow", name, followed)
$$;
COMMENT ON FUNCTION _pgc_unfollow(text, text, oid) IS 'Internal: ends following.';

CREATE OR REPLACE FUNCTION _pgc_adopt(engine text, name text, edges_sql text, restrictions_sql text)
RETURNS TABLE (
    failure _pgc_failure, vertices bigint, edges bigint, shortcuts bigint, bytes bigint,
    build_time interval
) LANGUAGE plpython3u VOLATILE STRICT ROWS 1 AS $$
import sys
return sys.modules["pg_contraction " + engine].call(
    "following.commands", "adopt", name, edges_sql, restrictions_sql)
$$;
COMMENT ON FUNCTION _pgc_adopt(text, text, text, text) IS 'Internal: makes the owner the creator.';

CREATE OR REPLACE FUNCTION _pgc_take_changes(engine text, queue oid)
RETURNS TABLE (failure _pgc_failure, hierarchies int) LANGUAGE plpython3u VOLATILE STRICT ROWS 1 AS $$
import sys
return sys.modules["pg_contraction " + engine].call("following.catching_up", "catch_up", queue)
$$;
COMMENT ON FUNCTION _pgc_take_changes(text, oid) IS 'Internal: applies noted changes.';

-- The trigger functions in users' databases call this one by its name, so every release must have it.
CREATE OR REPLACE FUNCTION _pgc_catch_up(queue oid) RETURNS int LANGUAGE sql VOLATILE STRICT BEGIN ATOMIC
    SELECT hierarchies FROM _pgc_take_changes(_pgc_engine(), queue);
END;
COMMENT ON FUNCTION _pgc_catch_up(oid) IS 'Internal: applies the changes that this transaction has noted.';

-- With these settings, the plan shows every table that the query reads, and an index if there is one.
CREATE OR REPLACE FUNCTION _pgc_plan(query text) RETURNS bytea
LANGUAGE plpgsql STRICT SET enable_seqscan = off SET enable_indexscan = on SET enable_bitmapscan = on
SET enable_partition_pruning = off SET constraint_exclusion = off SET quote_all_identifiers = on
SET jit = off AS $$
DECLARE
    plan pg_catalog.text;
BEGIN
    EXECUTE pg_catalog.concat('EXPLAIN (VERBOSE, COSTS off, FORMAT json) ', query) INTO plan;
    RETURN pg_catalog.convert_to(plan, 'UTF8');
END
$$;
COMMENT ON FUNCTION _pgc_plan(text) IS 'Internal: the plan of a query.';

-- Not STRICT, since a NULL column means that any change refreshes.
CREATE OR REPLACE FUNCTION pgr_chFollow(name text, followed regclass, id_column text = 'id') RETURNS bool
LANGUAGE sql VOLATILE COST 100000 BEGIN ATOMIC
    SELECT is_new FROM _pgc_follow(_pgc_engine(), name, followed::oid, ARRAY[id_column]);
END;
COMMENT ON FUNCTION pgr_chFollow(text, regclass, text) IS
'Makes a customizable hierarchy follow a table from now on, and returns whether that is new.';

-- Not STRICT, since NULL stands for a table that has been dropped, as in pgr_followed_tables.
CREATE OR REPLACE FUNCTION pgr_chUnfollow(name text, followed regclass) RETURNS bool
LANGUAGE sql VOLATILE BEGIN ATOMIC
    SELECT existed FROM _pgc_unfollow(_pgc_engine(), name, followed::oid);
END;
COMMENT ON FUNCTION pgr_chUnfollow(text, regclass) IS
'Stops a hierarchy from following a table, and returns whether it did.';

CREATE OR REPLACE FUNCTION pgr_chAdopt(
    name text, edges_sql text, restrictions_sql text = '',
    OUT vertices bigint, OUT edges bigint, OUT shortcuts bigint, OUT bytes bigint,
    OUT build_time interval
) RETURNS record LANGUAGE sql VOLATILE STRICT COST 100000 BEGIN ATOMIC
    SELECT vertices, edges, shortcuts, bytes, build_time
    FROM _pgc_adopt(_pgc_engine(), name, edges_sql, restrictions_sql);
END;
COMMENT ON FUNCTION pgr_chAdopt(text, text, text) IS
'Rebuilds a hierarchy from the SQL that its new owner gives, and has it follow its tables again.';

-- Event triggers, for the commands that change a followed table and fire none of its triggers.
--
-- They run as a superuser, since whoever alters a table may have no right on a follower's objects.
-- So they read nothing but the catalog, and reach our own code through views, which no role can overload.
-- All but the first are disabled while no table is followed.

-- pgr_chFollow and a restore both create a follower's link, so that is what enables the others.
-- A further trigger on a queue would run as the hierarchy's creator. The follower's function refuses
-- one that it sees, but a writer could hide it behind an old snapshot. The names come from the
-- catalog's caches here, which no snapshot affects.
CREATE OR REPLACE FUNCTION _pgc_after_create_trigger() RETURNS event_trigger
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
CREATE OR REPLACE FUNCTION _pgc_after_last_drop() RETURNS event_trigger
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
CREATE OR REPLACE FUNCTION _pgc_before_ddl() RETURNS event_trigger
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

-- Gives new partitions and children their triggers. Where rows may have changed unseen, or the
-- following is broken, it warns, and marks the follower as stale in the comment on its function.
CREATE OR REPLACE FUNCTION _pgc_after_ddl() RETURNS event_trigger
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
            WHEN before IS NULL THEN NULL
            WHEN EXISTS (
                SELECT FROM (
                    SELECT member FROM unnest(before || f.members) AS member GROUP BY 1 HAVING count(*) = 1 OFFSET 0
                ) AS moved WHERE pg_relation_size(member) > 0
            ) THEN 'partition attached or detached'
            WHEN EXISTS (  -- one that came, went or was renamed, and that the remembered SQL may use
                SELECT FROM (
                    SELECT unnest((sound -> f.function::text ->> 'columns')::text[])
                    UNION ALL SELECT concat(attnum, ' ', attname) FROM pg_attribute WHERE attrelid = f.followed
                ) AS listed (entry)
                GROUP BY entry
                HAVING count(*) = 1 AND strpos(f.first_line, to_json(substring(entry, ' (.*)'))::text) > 0
            ) THEN 'column changed'
        END;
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

CREATE EVENT TRIGGER pg_contraction_new_trigger ON ddl_command_end WHEN TAG IN ('CREATE TRIGGER')
EXECUTE FUNCTION _pgc_after_create_trigger();
ALTER EVENT TRIGGER pg_contraction_new_trigger ENABLE ALWAYS;
COMMENT ON EVENT TRIGGER pg_contraction_new_trigger IS 'Notices that a hierarchy begins to follow a table.';

CREATE EVENT TRIGGER pg_contraction_before_ddl ON ddl_command_start WHEN TAG IN (
    'CREATE TABLE', 'CREATE FOREIGN TABLE', 'CREATE SCHEMA', 'ALTER TABLE', 'ALTER FOREIGN TABLE', 'ALTER SCHEMA',
    'ALTER FUNCTION', 'REVOKE'
) EXECUTE FUNCTION _pgc_before_ddl();
ALTER EVENT TRIGGER pg_contraction_before_ddl DISABLE;
COMMENT ON EVENT TRIGGER pg_contraction_before_ddl IS 'Notes the state of the followed tables.';

CREATE EVENT TRIGGER pg_contraction_after_ddl ON ddl_command_end WHEN TAG IN (
    'CREATE TABLE', 'CREATE FOREIGN TABLE', 'CREATE SCHEMA', 'ALTER TABLE', 'ALTER FOREIGN TABLE', 'ALTER SCHEMA',
    'ALTER FUNCTION', 'REVOKE'
) EXECUTE FUNCTION _pgc_after_ddl();
ALTER EVENT TRIGGER pg_contraction_after_ddl DISABLE;
COMMENT ON EVENT TRIGGER pg_contraction_after_ddl IS 'Has new partitions followed, and warns of a break.';

CREATE EVENT TRIGGER pg_contraction_after_drop ON sql_drop EXECUTE FUNCTION _pgc_after_ddl();
ALTER EVENT TRIGGER pg_contraction_after_drop DISABLE;
COMMENT ON EVENT TRIGGER pg_contraction_after_drop IS 'Warns when a followed table or a part of it is dropped.';

CREATE EVENT TRIGGER pg_contraction_after_last_drop ON sql_drop EXECUTE FUNCTION _pgc_after_last_drop();
ALTER EVENT TRIGGER pg_contraction_after_last_drop DISABLE;
COMMENT ON EVENT TRIGGER pg_contraction_after_last_drop IS 'Notices that no table is followed any more.';

CREATE EVENT TRIGGER pg_contraction_before_rewrite ON table_rewrite EXECUTE FUNCTION _pgc_after_ddl();
ALTER EVENT TRIGGER pg_contraction_before_rewrite DISABLE;
COMMENT ON EVENT TRIGGER pg_contraction_before_rewrite IS 'Warns when a followed table is rewritten.';


GRANT SELECT ON _pgc_followers, _pgc_follower_problems, _pgc_triggers_to_add TO PUBLIC;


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

