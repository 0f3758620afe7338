\echo Use "ALTER EXTENSION pg_contraction UPDATE" to load this file. \quit

-- Functions are replaced in place, so their grants and the objects that call them stay.

\ir ../engine.sql
