"""The progress of works: stages, checks, assignments and the board."""
