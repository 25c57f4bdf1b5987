"""Generators, experiments and benchmarks. docs/testing.md says what each makes."""
