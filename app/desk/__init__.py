"""The proofreading desk: the scan beside the text, doubtful words, reviewed changes, word frequencies and queries."""
