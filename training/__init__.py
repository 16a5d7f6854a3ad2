"""Scripts that fit the weights which ship with Izvod."""
