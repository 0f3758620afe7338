\echo Use "ALTER EXTENSION pg_contraction UPDATE" to load this file. \quit

\ir ../updating/before.sql
ALTER FUNCTION pgr_chCreate(text, text, bool, text, bool, text, float8) RENAME TO _pgc_create_0_2_0;
\ir ../functions.sql
\ir ../updating/after.sql

GRANT SELECT ON pgr_hierarchy_definitions, pgr_followed_tables TO PUBLIC;
