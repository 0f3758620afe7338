\echo Use "ALTER EXTENSION pg_contraction UPDATE" to load this file. \quit

\ir ../updating/note_functions.sql

\ir ../engine.sql

\ir ../updating/grant_functions.sql
