"""The side panels that show something of the current text."""
