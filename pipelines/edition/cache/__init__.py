"""The build cache, by which only changed works are read and written again."""
