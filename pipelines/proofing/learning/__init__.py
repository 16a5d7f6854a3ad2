"""Teaches the recogniser a book from its proofread pages, and reads the other pages again."""
