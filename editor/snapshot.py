"""The text at one moment, under the name that the editor's modules import."""

from izvod.dtd.text.snapshot import Snapshot as Snapshot
