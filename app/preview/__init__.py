"""The live preview, drawn by the same renderer as the site."""
