\echo Use "ALTER EXTENSION pg_contraction UPDATE" to load this file. \quit

\ir ../updating/before.sql
\ir ../functions.sql
\ir ../updating/after.sql
