"""The window and the command line. Both are thin layers over the same library calls."""
