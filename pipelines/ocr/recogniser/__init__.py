"""Izvod's own recogniser of printed lines, which knows the old Russian letters."""
