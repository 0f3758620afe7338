-- Making a hierarchy follow a table.

\ir followers.sql
\ir triggers.sql
\ir problems.sql
\ir commands.sql
\ir events.sql

GRANT SELECT ON _pgc_followers, _pgc_follower_problems, _pgc_triggers_to_add TO PUBLIC;
