"""The marking rules: their file, their patterns, and the roles that they can give."""
