-- All functions and views, and the types that they use.
--
-- A script runs as a superuser, and other roles may have created objects in its schema. Theirs would
-- win over ours or pg_catalog's wherever it fits the arguments better. So every call of a function or
-- an operator either names pg_catalog or has exactly the declared types.
--
-- BEGIN ATOMIC bodies are bound here and now, so no caller's search_path can redirect them. The
-- PL/pgSQL ones that run under the caller's search_path qualify every name instead.
-- Every argument has a name, since pg_upgrade cannot replay a body that uses an unnamed one.

\ir engine.sql
\ir failures.sql
\ir arrays.sql
\ir reading.sql
\ir contracted_rows.sql
\ir contraction.sql
\ir merging.sql
\ir hierarchies.sql
\ir untyped.sql
\ir recognizing.sql
\ir catalog.sql
\ir stored.sql
\ir options.sql
\ir updates.sql
\ir questions.sql
\ir with.sql
\ir paths.sql
\ir via.sql
\ir costs.sql
\ir points.sql
\ir matrices.sql
\ir reach.sql
\ir nearest.sql
\ir snapping.sql
\ir routes.sql
\ir reached_edges.sql
\ir linking.sql
\ir checking.sql
\ir following/all.sql
