"""Two texts as a list of changes, each of which a person accepts or rejects."""
