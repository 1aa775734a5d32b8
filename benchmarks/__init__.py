"""Benchmarks of equikern beside its peers; run them with ``python -m benchmarks``."""
