"""Text to problem and back, one module a format."""
