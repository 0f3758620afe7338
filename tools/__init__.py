"""What the make targets, the tests and the benchmarks share."""
