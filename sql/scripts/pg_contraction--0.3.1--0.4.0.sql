\echo Use "ALTER EXTENSION pg_contraction UPDATE" to load this file. \quit

DROP EVENT TRIGGER pg_contraction_partitions;
DROP FUNCTION _pgc_inherit_triggers(), _pgc_uses_index(text, text);

\ir ../updating/note_functions.sql

\ir ../engine.sql
\ir ../limits.sql
\ir ../checking.sql
\ir ../following/all.sql

\ir ../updating/grant_functions.sql
\ir ../updating/renew_followers.sql
