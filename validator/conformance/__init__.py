"""The DTD layer: checking elements and attributes against the DTD, and explaining what does not fit."""
