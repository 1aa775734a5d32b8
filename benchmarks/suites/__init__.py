"""One module a suite, with ``run(bench) -> list[Table]``; a leading _ marks a helper module."""
