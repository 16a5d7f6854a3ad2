"""Finding works, and replacing text across them."""
