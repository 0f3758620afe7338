\echo Use "ALTER EXTENSION pg_contraction UPDATE" to load this file. \quit

-- Functions are replaced in place, so their grants and the objects that call them stay.

\ir ../engine.sql
\ir ../reading.sql
\ir ../contraction.sql
\ir ../merging.sql
\ir ../hierarchies.sql
\ir ../untyped.sql
\ir ../stored.sql
\ir ../routing.sql
