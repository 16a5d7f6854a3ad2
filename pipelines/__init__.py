"""Everything that turns one form of a text into another: reading, recognising, marking, proofing and publishing."""
