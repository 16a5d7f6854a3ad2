"""The tree panel, and the commands that arrange trees."""
