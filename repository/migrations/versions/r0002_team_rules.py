"""The places of a team's folder, and the rules that PostgreSQL enforces on holds, signatures and stages."""

from alembic import op
from sqlalchemy import Column, Text

revision = "0002"
down_revision = "0001"

_ME = "session_user::text"
# A cached plan made while a table was small would read all of it for every work.
_BY_INDEX = "SET enable_seqscan = off"


def _function(name: str, body: str, options: str = "", variables: str = "") -> str:
    return (
        f"CREATE FUNCTION izvod_{name}() RETURNS trigger LANGUAGE plpgsql {options} SET search_path FROM CURRENT "
        f"AS $$ DECLARE {variables} BEGIN {body} END $$"
    )


def _refuse_if(condition: str, reason: str) -> str:
    return f"IF {condition} THEN RAISE insufficient_privilege USING MESSAGE = '{reason}'; END IF;"


def _lead_only_if(condition: str, reason: str) -> str:
    """Asks who is a lead only where it matters, since an import passes here with every row."""
    return f"IF {condition} THEN {_refuse_if('NOT izvod_is_lead()', reason)} END IF;"


def _at_commit(name: str, event: str, table: str, when: str = "true") -> str:
    return (
        f"CREATE CONSTRAINT TRIGGER {name} AFTER {event} ON {table} DEFERRABLE INITIALLY DEFERRED "
        f"FOR EACH ROW WHEN ({when}) EXECUTE FUNCTION izvod_{name}()"
    )


_NODE = "IF TG_TABLE_NAME = 'nodes' THEN node := NEW.id; ELSE node := NEW.node_id; END IF;"

_NEWEST = (
    _function(
        "shows_version",
        _NODE
        + _refuse_if(
            "NOT EXISTS (SELECT FROM nodes WHERE id = node AND (stage, version, sha256, size) = "
            "(SELECT stage, stage || '.' || number, sha256, size FROM versions WHERE node_id = node "
            "ORDER BY id + 0 DESC LIMIT 1))",
            "a work shows its newest version",
        )
        + "RETURN NULL;",
        _BY_INDEX,
        "node integer;",
    ),
    _at_commit("shows_version", "INSERT", "versions"),
    _at_commit("shows_version", "INSERT", "nodes", "(NEW.stage, NEW.version, NEW.sha256) <> (0, '', '')"),
    _function(
        "shows_card",
        _NODE
        + _refuse_if(
            "(SELECT card FROM nodes WHERE id = node) "
            "<> (SELECT coalesce(max(number), 0) FROM cards WHERE node_id = node)",
            "a node shows its newest card",
        )
        + "RETURN NULL;",
        _BY_INDEX,
        "node integer;",
    ),
    _at_commit("shows_card", "INSERT", "cards"),
    _at_commit("shows_card", "UPDATE OF card", "nodes"),
    "CREATE TRIGGER numbered BEFORE INSERT ON cards FOR EACH ROW WHEN (NEW.number < 1) "
    "EXECUTE FUNCTION izvod_append_only()",
    "CREATE TRIGGER lead_only BEFORE UPDATE OF uid, kind, tree_id, work_id, assignee, due ON nodes "
    "EXECUTE FUNCTION izvod_lead_only()",
    "CREATE TRIGGER given_out AFTER INSERT ON nodes FOR EACH ROW WHEN (NEW.assignee <> '' OR NEW.holder <> '') "
    "EXECUTE FUNCTION izvod_lead_only()",
)

_STAGES = (
    _function(
        "next_version",
        "SELECT id, stage INTO last_id, last_stage FROM versions WHERE node_id = NEW.node_id "
        "ORDER BY id + 0 DESC LIMIT 1;"
        + _refuse_if("NEW.id < last_id", "history is append-only")
        + _lead_only_if(
            f"(SELECT holder NOT IN ('', {_ME}) FROM nodes WHERE id = NEW.node_id)",
            "the work is checked out by someone else",
        )
        + "IF NEW.stage > coalesce(last_stage, 1) THEN "
        "SELECT value::jsonb INTO allowed FROM "
        "(SELECT value, CASE kind WHEN 'stage-roles' THEN key::integer END AS stage FROM records "
        "WHERE kind = 'stage-roles') AS rules WHERE stage > coalesce(last_stage, 1) AND stage <= NEW.stage "
        "ORDER BY stage DESC LIMIT 1;"
        + _lead_only_if(
            "allowed IS NOT NULL AND NOT EXISTS "
            f"(SELECT FROM people WHERE login = {_ME} AND jsonb_exists_any(allowed, string_to_array(roles, ' ')))",
            "your roles may not bring a work to this stage",
        )
        + "END IF; RETURN NEW;",
        _BY_INDEX,
        "last_id integer; last_stage integer; allowed jsonb;",
    ),
    "CREATE TRIGGER next_version BEFORE INSERT ON versions FOR EACH ROW EXECUTE FUNCTION izvod_next_version()",
    *(
        f"CREATE TRIGGER roles_{row.lower()} AFTER {events} ON records FOR EACH ROW "
        f"WHEN ({row}.kind = 'stage-roles') EXECUTE FUNCTION izvod_lead_only()"
        for row, events in (("NEW", "INSERT OR UPDATE"), ("OLD", "UPDATE OR DELETE"))
    ),
)

_HOLDS = (
    _function(
        "held",
        _lead_only_if(f"OLD.holder NOT IN ('', {_ME})", "only a lead releases a work that someone else holds")
        + _lead_only_if(
            "NEW.holder <> '' AND NEW.holder <> "
            f"coalesce((SELECT login FROM queue WHERE node_id = NEW.id ORDER BY id LIMIT 1), {_ME})",
            "a work goes to the first in its queue",
        )
        + "RETURN NEW;",
    ),
    "CREATE TRIGGER held BEFORE UPDATE OF holder ON nodes FOR EACH ROW WHEN (OLD.holder <> NEW.holder) "
    "EXECUTE FUNCTION izvod_held()",
    _function(
        "joins_queue",
        _lead_only_if(
            f"NEW.login <> {_ME} OR EXISTS (SELECT FROM queue WHERE id > NEW.id)",
            "a member joins a queue at its end, under their own login",
        )
        + "RETURN NEW;",
    ),
    "CREATE TRIGGER joins BEFORE INSERT ON queue FOR EACH ROW EXECUTE FUNCTION izvod_joins_queue()",
    _function(
        "leaves_queue",
        _lead_only_if(
            f"OLD.login NOT IN ({_ME}, (SELECT holder FROM nodes WHERE id = OLD.node_id))",
            "only a lead takes someone else out of a queue",
        )
        + "RETURN OLD;",
    ),
    "CREATE TRIGGER leaves BEFORE DELETE ON queue FOR EACH ROW EXECUTE FUNCTION izvod_leaves_queue()",
)

_SIGNATURES = (
    *(
        f"CREATE TRIGGER append_only BEFORE UPDATE ON {table} EXECUTE FUNCTION izvod_append_only()"
        for table in ("ticks", "waivers", "queue")
    ),
    "CREATE TRIGGER dismissed BEFORE UPDATE OF dismissed ON drafts FOR EACH ROW EXECUTE FUNCTION izvod_signed()",
    # A login that left the list this way would keep its access.
    "CREATE TRIGGER renamed BEFORE UPDATE OF login ON people FOR EACH ROW WHEN (OLD.login <> NEW.login) "
    "EXECUTE FUNCTION izvod_append_only()",
)

_FOLDERS = (
    _function(
        "admit_to_folders",
        "IF EXISTS (SELECT FROM pg_roles WHERE rolname = NEW.login) AND NEW.login <> current_user::text THEN "
        "EXECUTE format(CASE WHEN NEW.active THEN 'GRANT SELECT, INSERT, DELETE ON folders TO %I' "
        "ELSE 'REVOKE ALL ON folders FROM %I' END, NEW.login); END IF; RETURN NULL;",
        "SECURITY DEFINER",
    ),
    "REVOKE ALL ON FUNCTION izvod_admit_to_folders() FROM PUBLIC",
    "CREATE TRIGGER admit_to_folders AFTER INSERT OR UPDATE ON people FOR EACH ROW "
    "EXECUTE FUNCTION izvod_admit_to_folders()",
    "CREATE TRIGGER lead_only BEFORE DELETE ON folders EXECUTE FUNCTION izvod_lead_only()",
    # Admits those who are listed already.
    "UPDATE people SET active = active",
)


def upgrade() -> None:
    key = Text().with_variant(Text(collation="C"), "postgresql")
    op.create_table(
        "folders",
        Column("computer", key, primary_key=True),
        Column("path", key, primary_key=True),
        Column("inode", Text, nullable=False),
    )
    connection = op.get_bind()
    if connection.dialect.name == "postgresql":
        # pg_temp comes last, or a member could put a temporary table of their own in the place of `people`.
        own_schema = "SELECT set_config('search_path', quote_ident(current_schema()) || ', pg_temp', true)"
        for statement in (own_schema, *_NEWEST, *_STAGES, *_HOLDS, *_SIGNATURES, *_FOLDERS):
            connection.exec_driver_sql(statement, execution_options={"no_parameters": True})
