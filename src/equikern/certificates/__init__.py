"""Certificate steps, their file format, `check` and `lift`. Nothing here reduces or solves."""
