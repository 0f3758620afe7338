"""The flaws of a network, beside pgRouting's search for its pieces alone."""

from benchmarks.bench import COLUMNS, Bench, alternating, report, times_as_long
from benchmarks.geometry import STREETS, load_corners

# Copies lie side by side, and share no ids.
COPIES = """SELECT id + 1000000 * n AS id, source + 1000000 * n AS source,
    target + 1000000 * n AS target, cost, reverse_cost, ST_Translate(geom, 2 * n, 0) AS geom
    FROM streets, generate_series(0, 9) AS n"""


def against_strong_components(bench: Bench) -> None:
    roads = bench.require_roads()
    load_corners(bench, roads)
    for name, query in STREETS.items():
        bench.db.execute("DROP TABLE IF EXISTS streets, copies")
        bench.db.execute(f"CREATE TABLE streets AS {query}; CREATE TABLE copies AS {COPIES}")
        bench.store("streets", "h", ", geometry => 'geom'")
        bench.store("copies", "ten", ", geometry => 'geom'")
        pieces = bench.counting(f"pgr_strongComponents('SELECT {COLUMNS} FROM streets')")
        flaws, ten = bench.counting("pgr_chFlaws('h')"), bench.counting("pgr_chFlaws('ten')")
        report(name, f"{flaws():,} flaws, and {ten():,} in ten copies")
        ours, theirs, larger = alternating(flaws, pieces, ten)
        report("  pgr_chFlaws; pgr_strongComponents", times_as_long(ours, theirs))
        report("  ten copies; one", times_as_long(larger, ours))
    bench.db.execute("DROP TABLE copies; SELECT pgr_chDrop('ten')")
