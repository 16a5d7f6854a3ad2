"""Deciding where a volume is cut into works: the places that could start one, and a proposal from the evidence."""
