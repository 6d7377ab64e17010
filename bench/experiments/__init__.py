"""Each module registers its experiments with `bench.harness.experiment`."""
