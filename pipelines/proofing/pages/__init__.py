"""Page management in an existing work: adding, replacing, moving, rotating, removing and renumbering pages."""
