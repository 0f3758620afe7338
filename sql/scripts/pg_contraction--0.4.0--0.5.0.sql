\echo Use "ALTER EXTENSION pg_contraction UPDATE" to load this file. \quit

\ir ../updating/note_functions.sql

ALTER FUNCTION pgr_linkedEdges(text, float8, bool) RENAME TO _pgc_linked_edges_0_3_0;

\ir ../engine.sql
\ir ../linking.sql

\ir ../updating/grant_functions.sql

DROP FUNCTION _pgc_link_batches(text, text, float8, bool);
