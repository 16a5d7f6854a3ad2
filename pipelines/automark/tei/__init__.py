"""Other people's TEI, mapped into the edition DTD with every word of its text kept."""
