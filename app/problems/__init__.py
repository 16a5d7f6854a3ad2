"""The problem list: what validation found, and going to, mending or waiving each."""
