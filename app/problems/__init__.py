"""The problem list: what validation found, and going to, fixing or waiving each."""
