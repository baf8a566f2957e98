"""Each kernel in plain Python: the statement of what it computes, which tests and benchmarks run."""
