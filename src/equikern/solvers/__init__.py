"""Problem to result, with value, bound and status."""
