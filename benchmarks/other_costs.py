"""pgr_chWith, beside pgr_dijkstra with the same filter: whole SQL calls on a warm connection."""

from concurrent.futures import ThreadPoolExecutor
from itertools import cycle

from benchmarks.bench import Bench, alternating, megabytes_of, report, seconds_for, times_as_fast

AREAS, AREA_EDGES = 200, 300
CLOSED = "SELECT edge AS id, -1 AS cost, -1 AS reverse_cost FROM areas WHERE area = "
POINTS = "SELECT id AS edge_id, 0.5 AS fraction FROM city WHERE id % 9 = 0 LIMIT 20000"


def against_pgrouting(bench: Bench) -> None:
    bench.store("city", options=", customizable => true")
    bench.make_pairs("city", 1000)
    bench.db.execute(f"""DROP TABLE IF EXISTS areas; CREATE TABLE areas AS
        SELECT n AS area, edge FROM pairs, LATERAL (
            SELECT edge FROM pgr_chDrivingDistance('h', source, 'Infinity') WHERE edge > 0
            ORDER BY agg_cost LIMIT {AREA_EDGES}) AS near
        WHERE n <= {AREAS}; CREATE INDEX ON areas (area); ANALYZE areas""")
    pairs = cycle(bench.db.execute("SELECT source, target FROM pairs WHERE n > 500").fetchall())
    areas = cycle(range(1, AREAS + 1))

    def route(function: str) -> None:
        bench.counting("{}, {}, {})".format(function, *next(pairs)))()

    def avoiding() -> None:
        route(f"pgr_chDijkstra(pgr_chWith('h', '{CLOSED}{next(areas)}')")

    def filtering() -> None:
        closed = f"SELECT edge FROM areas WHERE area = {next(areas)}"
        route(f"pgr_dijkstra('SELECT * FROM city WHERE id NOT IN ({closed})'")

    report(bench.labels["city"], "ours, pgRouting")
    times = seconds_for(avoiding, AREAS), seconds_for(filtering, 9)
    report(f"  a route that avoids {AREA_EDGES} edges", times_as_fast(*times))
    # Other costs each time, or the connection would find them applied already.
    shifts = cycle(range(10))
    ours, theirs = alternating(
        lambda: route(f"pgr_chDijkstra(pgr_chWith('h', 'SELECT {rush(next(shifts))} FROM city')"),
        lambda: route(f"pgr_dijkstra('SELECT {rush(next(shifts))} FROM city'"),
        rounds=9,
    )
    report("  other costs for every edge", times_as_fast(ours, theirs))
    points(bench)
    connections(bench)


def rush(shift: int) -> str:
    factor = f"(1 + (id + {shift}) % 11 / 5.0::float8)"
    return f"id, source, target, cost * {factor} AS cost, reverse_cost * {factor} AS reverse_cost"


def points(bench: Bench) -> None:
    """The short form reads its points for each call, as it did in every release."""
    one_value = f"pgr_chWith('h', '', '{POINTS}') AS h, pairs, pgr_chDijkstraCost(h, -n, -1000 - n)"
    each_call = f"pairs, pgr_chWithPointsCost('h', '{POINTS}', -n, -1000 - n) WHERE n <= 20"
    ours, short = alternating(bench.counting(one_value), bench.counting(each_call))
    report("  a cost among 20,000 points; short form", times_as_fast(ours / 1000, short / 20))


def connections(bench: Bench) -> None:
    def private_memory(number: int) -> list[float]:
        with bench.connect() as db:
            db.execute("SET lock_timeout = '1ms'")
            sizes = []
            for count in 50, 1200:
                value = f"pgr_chWith('h', '{CLOSED}' || 1 + (8 * g + {number}) % {AREAS})"
                costs = f"generate_series(1, {count}) g, pgr_chDijkstraCost({value}, g, 9999)"
                db.execute(f"SELECT count(*) FROM {costs}")
                sizes.append(megabytes_of(db.info.backend_pid, "status", "RssAnon"))
            return sizes

    with ThreadPoolExecutor(8) as pool:
        early, late = map(max, zip(*pool.map(private_memory, range(8)), strict=True))
    report("  private after 400 and 10,000 questions", f"{early:.1f} MB, then {late:.1f} MB")
