"""Commentary and registers in the window."""
