"""Find and replace in the current text, and lists of places in it."""
