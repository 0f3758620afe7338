-- Paths, costs and measures between points on edges: short forms of pgr_chWith.

CREATE FUNCTION pgr_chWithPoints(
    name text, points_sql text, start_vid bigint, end_vid bigint, driving_side text = 'b',
    details bool = false,
    OUT seq int, OUT path_seq int, OUT start_vid bigint, OUT end_vid bigint,
    OUT node bigint, OUT edge bigint, OUT cost float8, OUT agg_cost float8
) RETURNS SETOF record LANGUAGE sql STABLE ROWS 300 COST 10000 BEGIN ATOMIC
    SELECT * FROM _pgc_paths(_pgc_with_points(name, points_sql, driving_side),
                             int8send(start_vid), int8send(end_vid), details);
END;
COMMENT ON FUNCTION pgr_chWithPoints(text, text, bigint, bigint, text, bool) IS
'Shortest paths between points and vertices on a stored hierarchy, one to one.';

CREATE FUNCTION pgr_chWithPoints(
    name text, points_sql text, start_vid bigint, end_vids bigint[], driving_side text = 'b',
    details bool = false,
    OUT seq int, OUT path_seq int, OUT start_vid bigint, OUT end_vid bigint,
    OUT node bigint, OUT edge bigint, OUT cost float8, OUT agg_cost float8
) RETURNS SETOF record LANGUAGE sql STABLE ROWS 300 COST 10000 BEGIN ATOMIC
    SELECT * FROM _pgc_paths(_pgc_with_points(name, points_sql, driving_side),
                             int8send(start_vid), _pgc_bytes(end_vids), details);
END;
COMMENT ON FUNCTION pgr_chWithPoints(text, text, bigint, bigint[], text, bool) IS
'Shortest paths between points and vertices on a stored hierarchy, one to many.';

CREATE FUNCTION pgr_chWithPoints(
    name text, points_sql text, start_vids bigint[], end_vid bigint, driving_side text = 'b',
    details bool = false,
    OUT seq int, OUT path_seq int, OUT start_vid bigint, OUT end_vid bigint,
    OUT node bigint, OUT edge bigint, OUT cost float8, OUT agg_cost float8
) RETURNS SETOF record LANGUAGE sql STABLE ROWS 300 COST 10000 BEGIN ATOMIC
    SELECT * FROM _pgc_paths(_pgc_with_points(name, points_sql, driving_side),
                             _pgc_bytes(start_vids), int8send(end_vid), details);
END;
COMMENT ON FUNCTION pgr_chWithPoints(text, text, bigint[], bigint, text, bool) IS
'Shortest paths between points and vertices on a stored hierarchy, many to one.';

CREATE FUNCTION pgr_chWithPoints(
    name text, points_sql text, start_vids bigint[], end_vids bigint[], driving_side text = 'b',
    details bool = false,
    OUT seq int, OUT path_seq int, OUT start_vid bigint, OUT end_vid bigint,
    OUT node bigint, OUT edge bigint, OUT cost float8, OUT agg_cost float8
) RETURNS SETOF record LANGUAGE sql STABLE ROWS 300 COST 10000 BEGIN ATOMIC
    SELECT * FROM _pgc_paths(_pgc_with_points(name, points_sql, driving_side),
                             _pgc_bytes(start_vids), _pgc_bytes(end_vids), details);
END;
COMMENT ON FUNCTION pgr_chWithPoints(text, text, bigint[], bigint[], text, bool) IS
'Shortest paths between points and vertices on a stored hierarchy, many to many.';

CREATE FUNCTION pgr_chWithPoints(
    name text, points_sql text, combinations_sql text, driving_side text = 'b',
    details bool = false,
    OUT seq int, OUT path_seq int, OUT start_vid bigint, OUT end_vid bigint,
    OUT node bigint, OUT edge bigint, OUT cost float8, OUT agg_cost float8
) RETURNS SETOF record LANGUAGE sql STABLE ROWS 300 COST 10000 BEGIN ATOMIC
    SELECT * FROM _pgc_paths(_pgc_with_points(name, points_sql, driving_side),
                             _pgc_combinations(combinations_sql), ''::bytea, details);
END;
COMMENT ON FUNCTION pgr_chWithPoints(text, text, text, text, bool) IS
'Shortest paths between points and vertices on a stored hierarchy, for each source and target of a query.';

CREATE FUNCTION pgr_chWithPointsCost(
    name text, points_sql text, start_vid bigint, end_vid bigint, driving_side text = 'b',
    OUT start_vid bigint, OUT end_vid bigint, OUT agg_cost float8
) RETURNS SETOF record LANGUAGE sql STABLE ROWS 1 COST 10000 BEGIN ATOMIC
    SELECT * FROM pgr_chDijkstraCost(
        _pgc_with_points(name, points_sql, driving_side), start_vid, end_vid);
END;
COMMENT ON FUNCTION pgr_chWithPointsCost(text, text, bigint, bigint, text) IS
'Shortest path costs between points and vertices on a stored hierarchy, one to one.';

CREATE FUNCTION pgr_chWithPointsCost(
    name text, points_sql text, start_vid bigint, end_vids bigint[], driving_side text = 'b',
    OUT start_vid bigint, OUT end_vid bigint, OUT agg_cost float8
) RETURNS SETOF record LANGUAGE sql STABLE ROWS 1000 COST 10000 BEGIN ATOMIC
    SELECT * FROM pgr_chDijkstraCost(
        _pgc_with_points(name, points_sql, driving_side), start_vid, end_vids);
END;
COMMENT ON FUNCTION pgr_chWithPointsCost(text, text, bigint, bigint[], text) IS
'Shortest path costs between points and vertices on a stored hierarchy, one to many.';

CREATE FUNCTION pgr_chWithPointsCost(
    name text, points_sql text, start_vids bigint[], end_vid bigint, driving_side text = 'b',
    OUT start_vid bigint, OUT end_vid bigint, OUT agg_cost float8
) RETURNS SETOF record LANGUAGE sql STABLE ROWS 1000 COST 10000 BEGIN ATOMIC
    SELECT * FROM pgr_chDijkstraCost(
        _pgc_with_points(name, points_sql, driving_side), start_vids, end_vid);
END;
COMMENT ON FUNCTION pgr_chWithPointsCost(text, text, bigint[], bigint, text) IS
'Shortest path costs between points and vertices on a stored hierarchy, many to one.';

CREATE FUNCTION pgr_chWithPointsCost(
    name text, points_sql text, start_vids bigint[], end_vids bigint[], driving_side text = 'b',
    OUT start_vid bigint, OUT end_vid bigint, OUT agg_cost float8
) RETURNS SETOF record LANGUAGE sql STABLE ROWS 1000 COST 10000 BEGIN ATOMIC
    SELECT * FROM pgr_chDijkstraCost(
        _pgc_with_points(name, points_sql, driving_side), start_vids, end_vids);
END;
COMMENT ON FUNCTION pgr_chWithPointsCost(text, text, bigint[], bigint[], text) IS
'Shortest path costs between points and vertices on a stored hierarchy, many to many.';

CREATE FUNCTION pgr_chWithPointsCost(
    name text, points_sql text, combinations_sql text, driving_side text = 'b',
    OUT start_vid bigint, OUT end_vid bigint, OUT agg_cost float8
) RETURNS SETOF record LANGUAGE sql STABLE ROWS 1000 COST 10000 BEGIN ATOMIC
    SELECT * FROM pgr_chDijkstraCost(
        _pgc_with_points(name, points_sql, driving_side), combinations_sql);
END;
COMMENT ON FUNCTION pgr_chWithPointsCost(text, text, text, text) IS
'Shortest path costs between points and vertices on a stored hierarchy, for each source and target of a query.';

CREATE FUNCTION pgr_chWithPointsMeasure(
    name text, points_sql text, start_vid bigint, end_vid bigint, driving_side text = 'b',
    OUT start_vid bigint, OUT end_vid bigint, OUT agg_cost float8, OUT agg_measure float8
) RETURNS SETOF record LANGUAGE sql STABLE ROWS 1 COST 10000 BEGIN ATOMIC
    SELECT * FROM pgr_chDijkstraMeasure(
        _pgc_with_points(name, points_sql, driving_side), start_vid, end_vid);
END;
COMMENT ON FUNCTION pgr_chWithPointsMeasure(text, text, bigint, bigint, text) IS
'Costs and measures of shortest paths between points and vertices on a stored hierarchy, one to one.';

CREATE FUNCTION pgr_chWithPointsMeasure(
    name text, points_sql text, start_vid bigint, end_vids bigint[], driving_side text = 'b',
    OUT start_vid bigint, OUT end_vid bigint, OUT agg_cost float8, OUT agg_measure float8
) RETURNS SETOF record LANGUAGE sql STABLE ROWS 1000 COST 10000 BEGIN ATOMIC
    SELECT * FROM pgr_chDijkstraMeasure(
        _pgc_with_points(name, points_sql, driving_side), start_vid, end_vids);
END;
COMMENT ON FUNCTION pgr_chWithPointsMeasure(text, text, bigint, bigint[], text) IS
'Costs and measures of shortest paths between points and vertices on a stored hierarchy, one to many.';

CREATE FUNCTION pgr_chWithPointsMeasure(
    name text, points_sql text, start_vids bigint[], end_vid bigint, driving_side text = 'b',
    OUT start_vid bigint, OUT end_vid bigint, OUT agg_cost float8, OUT agg_measure float8
) RETURNS SETOF record LANGUAGE sql STABLE ROWS 1000 COST 10000 BEGIN ATOMIC
    SELECT * FROM pgr_chDijkstraMeasure(
        _pgc_with_points(name, points_sql, driving_side), start_vids, end_vid);
END;
COMMENT ON FUNCTION pgr_chWithPointsMeasure(text, text, bigint[], bigint, text) IS
'Costs and measures of shortest paths between points and vertices on a stored hierarchy, many to one.';

CREATE FUNCTION pgr_chWithPointsMeasure(
    name text, points_sql text, start_vids bigint[], end_vids bigint[], driving_side text = 'b',
    OUT start_vid bigint, OUT end_vid bigint, OUT agg_cost float8, OUT agg_measure float8
) RETURNS SETOF record LANGUAGE sql STABLE ROWS 1000 COST 10000 BEGIN ATOMIC
    SELECT * FROM pgr_chDijkstraMeasure(
        _pgc_with_points(name, points_sql, driving_side), start_vids, end_vids);
END;
COMMENT ON FUNCTION pgr_chWithPointsMeasure(text, text, bigint[], bigint[], text) IS
'Costs and measures of shortest paths between points and vertices on a stored hierarchy, many to many.';

CREATE FUNCTION pgr_chWithPointsMeasure(
    name text, points_sql text, combinations_sql text, driving_side text = 'b',
    OUT start_vid bigint, OUT end_vid bigint, OUT agg_cost float8, OUT agg_measure float8
) RETURNS SETOF record LANGUAGE sql STABLE ROWS 1000 COST 10000 BEGIN ATOMIC
    SELECT * FROM pgr_chDijkstraMeasure(
        _pgc_with_points(name, points_sql, driving_side), combinations_sql);
END;
COMMENT ON FUNCTION pgr_chWithPointsMeasure(text, text, text, text) IS
'Costs and measures of shortest paths between points and vertices on a stored hierarchy, for each source and target of a query.';
