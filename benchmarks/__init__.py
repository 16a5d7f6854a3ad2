"""Speed and memory, measured beside the peers. Run one as `python -m benchmarks.NAME`."""
