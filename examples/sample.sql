-- Loads the sample graph of the pgRouting manual (pgRouting contributors, CC BY-SA 3.0), with
-- coordinates of our own for drawing. Run it from the project's root: psql -f examples/sample.sql
CREATE TABLE edges (
    id bigint, source bigint, target bigint, cost float8, reverse_cost float8,
    x1 float8, y1 float8, x2 float8, y2 float8,
    geom lseg GENERATED ALWAYS AS (lseg(point(x1, y1), point(x2, y2))) STORED,
    wkt text GENERATED ALWAYS AS (
        'LINESTRING(' || x1::text || ' ' || y1::text || ',' || x2::text || ' ' || y2::text || ')') STORED
);
\copy edges FROM examples/sample.csv CSV HEADER
