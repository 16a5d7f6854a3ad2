"""Building the edition from the window: the Build dialog, releases, verifying and serving."""
