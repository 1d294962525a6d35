"""Scripts that run in a worker's interpreter, which need not have popqc."""
