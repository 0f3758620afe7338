"""Reach, nearest, points and matrices: whole SQL calls on a warm connection."""

from benchmarks.bench import (
    STOPS,
    Bench,
    alternating,
    report,
    seconds_for,
    times_as_fast,
    times_as_long,
)
from pg_contraction import contraction_hierarchy

POINTS = "'SELECT * FROM (VALUES (1, 1000, 0.3), (2, 200000, 0.6)) p (pid, edge_id, fraction)'"
EVERYONE = "(SELECT ids FROM everyone)"


def against_pgrouting(bench: Bench) -> None:
    bench.store("city")
    bench.make_pairs("city", 1000)
    bench.db.execute("""DROP TABLE IF EXISTS everyone; CREATE TABLE everyone AS
        SELECT ARRAY(SELECT source FROM city UNION SELECT target FROM city ORDER BY 1) AS ids""")
    root = bench.value("SELECT source FROM pairs WHERE n = 1")
    radius = bench.value(
        f"SELECT agg_cost FROM pgr_chDijkstraCost('h', {root}, {EVERYONE}) ORDER BY 1 OFFSET 999"
    )
    facilities = "ARRAY(SELECT source FROM pairs WHERE n <= 100)"
    unbounded = f"pgr_drivingDistance('TABLE city', {root}, 'Infinity')"
    report(bench.labels["city"], "ours, pgRouting")
    for label, ours, theirs in (
        ("one to all", f"pgr_chDijkstraCost('h', {root}, {EVERYONE})", unbounded),
        ("all to one", f"pgr_chDijkstraCost('h', {EVERYONE}, {root})", unbounded),
        (
            "reach of 1,000 vertices",
            f"pgr_chDrivingDistance('h', {root}, {radius})",
            f"pgr_drivingDistance('TABLE city', {root}, {radius})",
        ),
        (
            "nearest of 100, for all",
            f"pgr_chNearest('h', {EVERYONE}, {facilities})",
            f"pgr_drivingDistance('TABLE city', {facilities}, 'Infinity', equicost => true)",
        ),
        (
            "the same, its arrays from FROM",
            f"everyone, (SELECT {facilities} OFFSET 0) f (ends), pgr_chNearest('h', ids, ends)",
            f"pgr_drivingDistance('TABLE city', {facilities}, 'Infinity', equicost => true)",
        ),
        (
            "a route between points",
            f"pgr_chWithPoints('h', {POINTS}, -1, -2)",
            f"pgr_withPoints('TABLE city', {POINTS}, -1, -2)",
        ),
    ):
        rows = bench.counting(ours)()
        times = seconds_for(bench.counting(ours), 21), seconds_for(bench.counting(theirs), 3)
        peak = bench.run(f"SELECT count(*) FROM {ours}", 1).megabytes
        report(f"  {label}", f"{times_as_fast(*times)}; {rows} rows, {peak:.0f} MB")
    matrices(bench)


def matrices(bench: Bench) -> None:
    bench.store("city", options=", measure => 'cost'")
    stops = bench.value(f"SELECT {STOPS}")
    hierarchy = contraction_hierarchy(bench.columns("city"), threads=2)
    plain, measured, array, engine = alternating(
        bench.counting(f"pgr_chDijkstraCost('h', {STOPS}, {STOPS})"),
        bench.counting(f"pgr_chDijkstraMeasure('h', {STOPS}, {STOPS})"),
        lambda: bench.value(f"SELECT cardinality(pgr_chCostArray('h', {STOPS}))"),
        lambda: hierarchy.cost_matrix(stops),
        rounds=9,
    )
    report("  1,000 x 1,000 with a measure, without", times_as_long(measured, plain))
    report("  pgr_chCostArray, the engine", times_as_long(array, engine))
