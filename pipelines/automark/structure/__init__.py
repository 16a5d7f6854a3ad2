"""Gives each paragraph its role: heading, verse, speech, epigraph and the rest."""
