-- All functions and views, and the types that they use.
--
-- A script runs as a superuser, and other roles may have created objects in its schema. Theirs would
-- win over ours or pg_catalog's wherever it fits the arguments better. So every call of a function or
-- an operator either names pg_catalog or has exactly the declared types.
--
-- BEGIN ATOMIC bodies are bound here and now, so no caller's search_path can redirect them. The
-- PL/pgSQL ones that run under the caller's search_path qualify every name instead.
-- Every argument has a name, since pg_upgrade cannot replay a body that uses an unnamed one.

\ir postgres/engine.sql
\ir postgres/failures.sql
\ir postgres/bytes_or_failure.sql
\ir postgres/arrays.sql
\ir reading/cursors.sql
\ir reading/equal_values.sql
\ir functions/contracted_rows.sql
\ir functions/contraction.sql
\ir functions/merging.sql
\ir functions/hierarchies.sql
\ir functions/untyped.sql
\ir storage/recognizing.sql
\ir storage/catalog.sql
\ir functions/stored.sql
\ir storage/options.sql
\ir functions/updates.sql
\ir functions/questions.sql
\ir functions/overrides.sql
\ir functions/paths.sql
\ir functions/via.sql
\ir functions/costs.sql
\ir functions/points.sql
\ir functions/matrices.sql
\ir functions/reach.sql
\ir functions/nearest.sql
\ir functions/snapping.sql
\ir functions/routes.sql
\ir functions/reached_edges.sql
\ir functions/flaws.sql
\ir functions/loads.sql
\ir functions/alternatives.sql
\ir functions/matching.sql
\ir functions/linking.sql
\ir functions/checking.sql
\ir following/followers.sql
\ir following/triggers.sql
\ir following/problems.sql
\ir following/catching_up.sql
\ir functions/following.sql
\ir following/events.sql
\ir following/event_triggers.sql

GRANT SELECT ON _pgc_followers, _pgc_follower_problems, _pgc_triggers_to_add TO PUBLIC;
