\echo Use "CREATE EXTENSION pg_contraction CASCADE" to load this file. \quit

-- BEGIN ATOMIC bodies are bound here and now, so no caller's search_path can redirect them. The
-- PL/pgSQL ones that run under the caller's search_path qualify every name instead.
-- Every argument has a name, since pg_upgrade cannot replay a body that uses an unnamed one.

\ir ../engine.sql
\ir ../arrays.sql
\ir ../array_checks.sql
\ir ../reading.sql
\ir ../contraction.sql
\ir ../merging.sql
\ir ../hierarchies.sql
\ir ../untyped.sql
\ir ../catalog.sql
\ir ../stored.sql
\ir ../options.sql
\ir ../updates.sql
\ir ../routing.sql
\ir ../matrices.sql
\ir ../reach.sql
