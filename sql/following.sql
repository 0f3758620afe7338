-- Making a hierarchy follow a table. The adapter's follower.py says what that creates, and why.

CREATE FUNCTION _pgc_follow(engine text, name text, followed oid, id_column text[])
RETURNS TABLE (failure _pgc_failure, is_new bool) LANGUAGE plpython3u VOLATILE STRICT ROWS 1 AS $$
import sys
return sys.modules["pg_contraction " + engine].call("following", "follow", name, followed, id_column)
$$;
COMMENT ON FUNCTION _pgc_follow(text, text, oid, text[]) IS 'Internal: starts following.';

CREATE FUNCTION _pgc_unfollow(engine text, name text, followed oid)
RETURNS TABLE (failure _pgc_failure, existed bool) LANGUAGE plpython3u VOLATILE STRICT ROWS 1 AS $$
import sys
return sys.modules["pg_contraction " + engine].call("following", "unfollow", name, followed)
$$;
COMMENT ON FUNCTION _pgc_unfollow(text, text, oid) IS 'Internal: ends following.';

CREATE FUNCTION _pgc_take_changes(engine text, queue oid)
RETURNS TABLE (failure _pgc_failure, hierarchies int) LANGUAGE plpython3u VOLATILE STRICT ROWS 1 AS $$
import sys
return sys.modules["pg_contraction " + engine].call("catching_up", "catch_up", queue)
$$;
COMMENT ON FUNCTION _pgc_take_changes(text, oid) IS 'Internal: applies noted changes.';

-- The trigger functions in users' databases call this one by its name, so every release must have it.
CREATE FUNCTION _pgc_catch_up(queue oid) RETURNS int LANGUAGE sql VOLATILE STRICT BEGIN ATOMIC
    SELECT hierarchies FROM _pgc_take_changes(_pgc_engine(), queue);
END;
COMMENT ON FUNCTION _pgc_catch_up(oid) IS 'Internal: applies the changes that this transaction has noted.';

CREATE FUNCTION _pgc_uses_index(query text, marker text) RETURNS bool
LANGUAGE plpgsql STRICT SET enable_seqscan = off SET enable_indexscan = on SET enable_bitmapscan = on AS $$
DECLARE
    line pg_catalog.text;
BEGIN
    FOR line IN EXECUTE pg_catalog.concat('EXPLAIN (COSTS off) ', query) LOOP
        IF line OPERATOR(pg_catalog.~) pg_catalog.concat('Index Cond: .*', marker) THEN
            RETURN true;
        END IF;
    END LOOP;
    RETURN false;
END
$$;
COMMENT ON FUNCTION _pgc_uses_index(text, text) IS 'Internal: whether an index can look up a value.';

-- Not STRICT, since a NULL column means that any change refreshes.
CREATE FUNCTION pgr_chFollow(name text, followed regclass, id_column text = 'id') RETURNS bool
LANGUAGE sql VOLATILE COST 100000 BEGIN ATOMIC
    SELECT is_new FROM _pgc_follow(_pgc_engine(), name, followed::oid, ARRAY[id_column]);
END;
COMMENT ON FUNCTION pgr_chFollow(text, regclass, text) IS
'Makes a customizable hierarchy follow a table from now on, and returns whether that is new.';

CREATE FUNCTION pgr_chUnfollow(name text, followed regclass) RETURNS bool
LANGUAGE sql VOLATILE STRICT BEGIN ATOMIC
    SELECT existed FROM _pgc_unfollow(_pgc_engine(), name, followed::oid);
END;
COMMENT ON FUNCTION pgr_chUnfollow(text, regclass) IS
'Stops a hierarchy from following a table, and returns whether it did.';

-- Of a table and its descendants, only the table's own row trigger has an argument and no parent.
CREATE VIEW pgr_followed_tables AS
SELECT link.tgconstrrelid::regclass::text AS name, own.tgrelid::regclass AS followed,
    nullif(pg_catalog.convert_from(
        pg_catalog.substr(own.tgargs, 1, pg_catalog.length(own.tgargs) - 1),
        pg_catalog.getdatabaseencoding()), ''::text) AS id_column,
    own.tgenabled = 'A'::"char" AS follows_replication
FROM pg_catalog.pg_trigger AS link JOIN pg_catalog.pg_trigger AS own ON own.tgfoid = link.tgfoid
WHERE link.tgname ~ '^_pgc_follow_[0-9a-f]+$'::text AND link.tgconstrrelid <> 0::oid
    AND own.tgnargs = 1::int2 AND own.tgparentid = 0::oid
    AND pg_catalog.has_table_privilege(link.tgconstrrelid, 'SELECT'::text);
COMMENT ON VIEW pgr_followed_tables IS 'The tables that the hierarchies which the caller may read follow.';

-- PostgreSQL gives a new partition its parent's row triggers, but not those for TRUNCATE, and an
-- inheriting table none at all. This makes up for that, with the rights of the new table's creator.
CREATE FUNCTION _pgc_inherit_triggers() RETURNS event_trigger
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    command text;
BEGIN
    FOR command IN
        SELECT DISTINCT format(
            'CREATE TRIGGER %1$I AFTER %3$s ON %2$s FOR EACH %4$s EXECUTE FUNCTION %5$s;'
            'ALTER TABLE %2$s ENABLE ALWAYS TRIGGER %1$I',
            tgname, child.oid::regclass, events, level, tgfoid::regprocedure)
        FROM pg_event_trigger_ddl_commands() AS created
        JOIN pg_class AS child ON created.classid = 'pg_class'::regclass AND child.oid = created.objid
        JOIN pg_inherits ON inhrelid = child.oid JOIN pg_trigger AS parents ON tgrelid = inhparent
        JOIN pg_proc ON pg_proc.oid = tgfoid AND proname ~ '^_pgc_follow_[0-9a-f]+$'
        JOIN (VALUES ('_row', 'INSERT OR UPDATE OR DELETE', 'ROW'), ('_truncate', 'TRUNCATE', 'STATEMENT'))
            AS kinds (suffix, events, level) ON tgname = proname || suffix
        WHERE child.relkind IN ('r', 'p') AND NOT EXISTS (
            SELECT FROM pg_trigger AS own WHERE own.tgrelid = child.oid AND own.tgname = parents.tgname)
    LOOP
        EXECUTE command;
    END LOOP;
END
$$;
COMMENT ON FUNCTION _pgc_inherit_triggers() IS 'Internal: has new partitions followed.';

CREATE EVENT TRIGGER pg_contraction_partitions ON ddl_command_end WHEN TAG IN ('CREATE TABLE')
EXECUTE FUNCTION _pgc_inherit_triggers();
COMMENT ON EVENT TRIGGER pg_contraction_partitions IS 'Has the new partitions of a followed table followed.';
