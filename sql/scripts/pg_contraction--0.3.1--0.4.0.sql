\echo Use "ALTER EXTENSION pg_contraction UPDATE" to load this file. \quit

\ir ../engine.sql
