"""The edition as libraries and archives ask for it. Each format is a module with a `WRITER`."""
