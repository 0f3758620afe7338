-- What may be wrong with a follower, and the view that says so.

-- This reads the catalog alone, because the event triggers call it as a superuser. `effect` is
--   stops    if no write is followed
--   misses   if some writes are not
--   stale    if all are, but some were not. The next one refreshes the hierarchy.
--   risk     otherwise
CREATE FUNCTION _pgc_problems(f _pgc_followers)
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

CREATE VIEW _pgc_follower_problems AS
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
CREATE VIEW _pgc_triggers_to_add AS
SELECT f.function, t.* FROM _pgc_followers AS f, _pgc_missing_triggers(f.function, f.members, f.id_column) AS t;
COMMENT ON VIEW _pgc_triggers_to_add IS 'Internal: the triggers that each follower lacks.';

-- Without row security, for the reason that catalog.sql gives.
CREATE FUNCTION _pgc_definition_problems(hierarchy oid)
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

CREATE VIEW pgr_followed_tables AS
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
