"""Dead end and linear contraction."""

from benchmarks import networks
from benchmarks.bench import Bench, alternating, report, times_as_long

SCHEMAS = ("public", "pgr")  # ours, and then pgRouting's


def against_pgrouting(bench: Bench) -> None:
    for table in "city", "large":
        call = f"SELECT count(*) FROM {{}}.pgr_contraction('TABLE {table}', ARRAY[1, 2])"
        turns = [[bench.run(call.format(schema), 1) for schema in SCHEMAS] for _ in range(5)]
        ours, theirs = (sorted(runs)[2] for runs in zip(*turns, strict=True))
        speed = theirs.seconds / ours.seconds
        report(
            f"{bench.labels[table]}: ours, pgRouting",
            f"{ours}; {theirs}: {speed:.1f} times as fast",
        )
        merged, contracted = alternating(
            bench.counting(f"pgr_mergedEdges('TABLE {table}')"),
            bench.counting(f"pgr_contractedEdges('TABLE {table}')"),
            rounds=3,
        )
        report("  pgr_mergedEdges, pgr_contractedEdges", times_as_long(merged, contracted))


def shapes(bench: Bench) -> None:
    for shape, methods in (
        (networks.chain, [1, 2]),
        (networks.chain, [2, 1]),
        (networks.star, [1, 2]),
        (networks.ladder, [1, 2]),
    ):
        times = []
        for edges in 100_000, 1_000_000:
            bench.make_table("shape", shape(edges))
            call = f"SELECT count(*) FROM pgr_contraction('TABLE shape', ARRAY{methods})"
            times.append(bench.run(call).seconds)
        report(
            f"{shape.__name__} {methods}, 0.1 M and 1 M edges",
            f"{times[0]:.3f} s, {times[1]:.3f} s: {times[1] / times[0]:.1f} times as long",
        )
