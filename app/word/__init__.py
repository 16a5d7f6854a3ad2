"""Sending a work to Word and taking it back, in the window."""
