"""The Macros menu."""
