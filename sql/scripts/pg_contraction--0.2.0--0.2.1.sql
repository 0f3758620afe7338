\echo Use "ALTER EXTENSION pg_contraction UPDATE" to load this file. \quit

-- Functions are replaced in place, so their grants and the objects that call them stay.

\ir ../engine.sql
\ir ../array_checks.sql
\ir ../contraction.sql
\ir ../hierarchies.sql
\ir ../routing.sql

ALTER DOMAIN _pgc_int_bytes DROP CONSTRAINT _pgc_int_bytes_check;
ALTER DOMAIN _pgc_float_bytes DROP CONSTRAINT _pgc_float_bytes_check;
DROP FUNCTION _pgc_read, _pgc_change_rows, _pgc_path_rows, _pgc_cost_rows, _pgc_measure_rows;
