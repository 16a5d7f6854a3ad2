"""Proofreading a marked-up text: what `pipelines.proofing` finds in plain strings, tied to places in the source."""
