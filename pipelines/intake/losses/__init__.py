"""The check that an import lost nothing: the source's letters, counted apart from its reader, against the markup's."""
