"""Speed and memory, each against a peer or a bar in the same run: `python -m benchmarks [names]`."""
