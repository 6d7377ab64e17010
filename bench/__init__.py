"""Benchmarks of oddslog beside ProbLog and gringo. Run ``python3 -m bench --help``."""
