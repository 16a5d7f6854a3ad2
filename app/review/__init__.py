"""Two texts side by side, with each change to accept or reject: for versions, conflicts and returns from Word."""
