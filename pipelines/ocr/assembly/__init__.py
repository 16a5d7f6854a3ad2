"""Joins the lines of recognised pages into one formatted document."""
