"""Fits the weights of the structure labeller: `python -m training.structure CORPUS`."""
