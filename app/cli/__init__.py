"""The `izvod` command."""

from izvod.app.cli.dispatch import main

__all__ = ["main"]
