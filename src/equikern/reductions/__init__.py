"""Problem to smaller problem plus certificate steps, one module a rule."""
