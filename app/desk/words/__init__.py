"""Checking words: the word bar, frequencies, misreadings and the project's word list."""
