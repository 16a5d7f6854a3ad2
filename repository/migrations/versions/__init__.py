"""One module for each change of the schema. `storage.schema.REVISIONS` lists them."""
