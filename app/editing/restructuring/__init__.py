"""The Structure commands and the list of unsure decisions."""
