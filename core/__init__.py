"""The basics for every other folder: errors, progress, translation, safe files, decoding and Russian spelling."""

from izvod.core.errors import Cancelled, ComputerError, InputError, IzvodError, MissingTool, Refused
from izvod.core.progress import SILENT, Progress

__all__ = ["SILENT", "Cancelled", "ComputerError", "InputError", "IzvodError", "MissingTool", "Progress", "Refused"]
