"""Searches library catalogues over SRU and Z39.50. Nothing here runs unless the user searches."""
