"""Sequence labelling: weighs the looks, wording and metre of each paragraph with those of its neighbours."""
