"""Describing works and books: cards, the profile that shapes them, and the formats they come from."""

from izvod.repository.describing.card import Card, Field
from izvod.repository.describing.profile import FieldSpec, Profile

__all__ = ["Card", "Field", "FieldSpec", "Profile"]
