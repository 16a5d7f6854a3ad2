"""The editing commands: each computes a change to the markup, and leaves it well-formed."""
