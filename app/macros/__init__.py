"""The Macros menu."""

__all__: list[str] = []
