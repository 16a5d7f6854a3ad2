"""Run by Alembic, on the connection and inside the transaction that `izvod.repository.upgrade` gives it."""

from alembic import context

from izvod.repository.storage.schema import metadata

context.configure(connection=context.config.attributes["connection"], target_metadata=metadata, render_as_batch=True)
context.run_migrations()
