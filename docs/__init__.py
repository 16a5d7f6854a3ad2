"""The manual. It is a package so that it installs with Izvod and F1 can open it."""
