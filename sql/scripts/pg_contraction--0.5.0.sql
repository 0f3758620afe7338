\echo Use "CREATE EXTENSION pg_contraction CASCADE" to load this file. \quit

\ir ../all.sql

CREATE TABLE pgr_contraction_limits (
    name text PRIMARY KEY CHECK (name IN ('max_memory', 'threads', 'cache_size')),
    value text NOT NULL
);
COMMENT ON TABLE pgr_contraction_limits IS 'The administrator''s limits, which no setting can raise.';
SELECT pg_catalog.pg_extension_config_dump('pgr_contraction_limits', '');

\ir ../postgres/limits.sql

GRANT SELECT ON pgr_hierarchies, pgr_hierarchy_options, pgr_hierarchy_definitions, pgr_followed_tables,
    pgr_contraction_limits TO PUBLIC;
