"""Import in the window: files, folders and scanned pages into the project, and the links among them."""
