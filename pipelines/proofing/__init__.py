"""The logic of proofreading: doubtful words, a text against its scans, reviewed changes, and the pages of a work."""
