"""What is worked out from the texts, and can be worked out again: links and the full-text index."""
