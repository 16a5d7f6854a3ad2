"""Managing a work's pages at the desk, and ticking them off as read."""
