"""Commentary and registers: what an editor adds to a text, kept in other works and linked with it."""
