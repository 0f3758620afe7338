\echo Use "ALTER EXTENSION pg_contraction UPDATE" to load this file. \quit

\ir ../updating/note_functions.sql

ALTER FUNCTION pgr_linkedEdges(text, float8, bool) RENAME TO _pgc_linked_edges_0_3_0;
ALTER FUNCTION _pgc_cost_array(text, text, bytea, bytea) RENAME TO _pgc_cost_array_0_4_0;

\ir ../postgres/engine.sql
\ir ../postgres/bytes_or_failure.sql
\ir ../functions/contracted_rows.sql
\ir ../functions/stored.sql
\ir ../functions/updates.sql
\ir ../functions/questions.sql
\ir ../functions/overrides.sql
\ir ../functions/paths.sql
\ir ../functions/via.sql
\ir ../functions/costs.sql
\ir ../functions/matrices.sql
\ir ../functions/reach.sql
\ir ../functions/nearest.sql
\ir ../functions/snapping.sql
\ir ../functions/routes.sql
\ir ../functions/reached_edges.sql
\ir ../functions/flaws.sql
\ir ../functions/loads.sql
\ir ../functions/alternatives.sql
\ir ../functions/matching.sql
\ir ../functions/linking.sql
\ir ../functions/checking.sql
\ir ../functions/following.sql
\ir ../following/events.sql

\ir ../updating/grant_functions.sql

DROP FUNCTION _pgc_link_batches(text, text, float8, bool);
DROP FUNCTION _pgc_cost_array_0_4_0(text, text, bytea, bytea);
