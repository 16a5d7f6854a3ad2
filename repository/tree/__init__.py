"""The trees of an edition: their nodes, paths and rules."""
