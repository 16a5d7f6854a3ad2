"""The live preview, drawn by the same renderer as the site."""

__all__: list[str] = []
