-- The manual's example for both functions, then a route.
SELECT * FROM pgr_contraction(
    'SELECT id, source, target, cost, reverse_cost FROM edges', ARRAY[1, 2], directed => false);
SELECT * FROM pgr_contractionHierarchies(
    'SELECT id, source, target, cost, reverse_cost FROM edges', directed => false);
SELECT * FROM pgr_chCreate('sample', 'SELECT id, source, target, cost, reverse_cost FROM edges');
SELECT * FROM pgr_chDijkstra('sample', 1, 17);
