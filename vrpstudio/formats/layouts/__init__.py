"""The file layouts of the published benchmarks."""
