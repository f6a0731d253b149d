"""Seeded generators of plans, for the benchmarks and the tests."""
