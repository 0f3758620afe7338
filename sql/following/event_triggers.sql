-- The event triggers, whose functions and reasons are in events.sql.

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
