"""The edition that every format writes: its entries, texts, settings and links."""
