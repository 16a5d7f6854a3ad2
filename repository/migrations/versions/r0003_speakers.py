"""Puts every text down to be indexed again, since the index of words now knows who speaks in a play."""

from alembic import op

revision = "0003"
down_revision = "0002"


def upgrade() -> None:
    op.execute("DELETE FROM unindexed WHERE part = 'words'")
    op.execute("INSERT INTO unindexed (part, node_id) SELECT 'words', id FROM nodes WHERE stage > 0")
