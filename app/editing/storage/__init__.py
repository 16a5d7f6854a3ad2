"""Loading and saving a tab's text, with conflicts and crash recovery."""
