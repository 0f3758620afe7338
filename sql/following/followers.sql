-- Finding the followers in the catalog. The adapter's following/followers.py says what one is.
-- Any role may create objects with such names, so nothing here may fail on what it finds.

CREATE FUNCTION _pgc_trigger_arguments(packed bytea) RETURNS text[]
LANGUAGE plpgsql STABLE STRICT SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    RETURN ARRAY(  -- each ends with a zero byte
        SELECT convert_from(decode(digits[1], 'hex'), getdatabaseencoding())
        FROM regexp_matches(encode(packed, 'hex'), '((?:0[^0]|[^0].)*)00', 'g') AS digits);
END
$$;
COMMENT ON FUNCTION _pgc_trigger_arguments(bytea) IS 'Internal: the arguments of a trigger.';

CREATE FUNCTION _pgc_descendants(root oid) RETURNS oid[]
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
CREATE VIEW _pgc_followers AS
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
CREATE FUNCTION _pgc_drop_follower(follower oid) RETURNS void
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
