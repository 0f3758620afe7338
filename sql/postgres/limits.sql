-- Letting any role restore a dump, which always has a COPY into pgr_contraction_limits.
-- A right on the columns lets that begin, and the trigger demands the right on the table for each row.

CREATE FUNCTION _pgc_guard_limits() RETURNS trigger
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
