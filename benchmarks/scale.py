"""The same calls on about 1.2 M and 12 M edges."""

from benchmarks.bench import Bench, report
from benchmarks.routing import PAIRS, seconds_per_call


def ten_times_larger(bench: Bench) -> None:
    bench.make_tiles("huge", 16)
    for table in "large", "huge":
        report("edges", bench.value(f"SELECT count(*) FROM {table}"))
        report(
            "  pgr_contraction",
            bench.run(f"SELECT count(*) FROM pgr_contraction('TABLE {table}')", 1),
        )
        bench.db.execute("SELECT pgr_chDrop('h', true)")
        created = bench.run(f"SELECT bytes FROM pgr_chCreate('h', 'TABLE {table}')", 1)
        report("  pgr_chCreate", f"{created}; stored in {created.value / 2**20:.0f} MB")
        bench.db.execute("CHECKPOINT")
        bench.make_pairs(table, PAIRS)
        for function in "pgr_chDijkstra", "pgr_chDijkstraCost":
            report(f"  {function}", f"{seconds_per_call(bench, function) * 1e6:,.0f} µs")
