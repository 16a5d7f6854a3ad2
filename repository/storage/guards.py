"""The word index and the rules of format 1.

The first migration runs these statements, so they must never change. Later rules are in later migrations.
"""

from izvod.repository.storage import tallies
from izvod.repository.storage.plpgsql import function

_APPEND_ONLY = ["texts", "versions", "cards", "log"]
_SIGNED = ("versions", "cards", "log", "drafts", "attachments", "ticks", "waivers")
_NEVER_DELETED = ("state", "people", "nodes", "drafts")

SQLITE = (
    # Contentless: the words are kept once, in passage_texts.
    "CREATE VIRTUAL TABLE words USING fts5(likeliest, others, content='', columnsize=0, tokenize='ascii')",
    *(
        f"CREATE TRIGGER {table}_no_{verb} BEFORE {verb} ON {table} "
        "BEGIN SELECT RAISE(ABORT, 'history is append-only'); END"
        for table in _APPEND_ONLY
        for verb in ("update", "delete")
    ),
    *tallies.SQLITE,
)


def _refuse(reason: str) -> str:
    return f"RAISE insufficient_privilege USING MESSAGE = '{reason}';"


def _grant(privileges: str, tables: list[str]) -> str:
    return f"EXECUTE format('GRANT {privileges} ON {', '.join(tables)} TO %I', NEW.login);"


_ALL = [
    *("state", "people", "nodes", "trees", "paths", "texts", "versions", "drafts", "cards", "attachments", "ticks"),
    *("queue", "waivers", "records", "log", "fields", "tallies", "unindexed", "places", "links", "passages"),
    *("passage_texts", "words"),
]
_CHANGEABLE = [name for name in _ALL if name not in _APPEND_ONLY]

POSTGRESQL = (
    # pg_temp comes last, or a member could put a temporary table of their own in the place of `people`.
    "SELECT set_config('search_path', quote_ident(current_schema()) || ', pg_temp', true)",
    "CREATE TABLE words (id integer PRIMARY KEY, words tsvector NOT NULL)",
    "CREATE INDEX words_by_word ON words USING gin (words)",
    # An index answers by itself only for the pages that have been vacuumed since they last changed.
    "ALTER TABLE nodes SET (autovacuum_vacuum_scale_factor = 0, autovacuum_vacuum_threshold = 300)",
    function(
        "izvod_is_lead",
        "boolean",
        "RETURN pg_has_role(session_user, (SELECT relowner FROM pg_class WHERE oid = 'people'::regclass), 'USAGE') "
        "OR EXISTS (SELECT FROM people WHERE login = session_user::text AND active "
        "AND 'lead' = ANY (string_to_array(roles, ' ')));",
        "STABLE",
    ),
    function("izvod_append_only", "trigger", _refuse("history is append-only")),
    function(
        "izvod_signed",
        "trigger",
        "IF NEW.author <> session_user::text THEN IF NOT izvod_is_lead() THEN "
        f"{_refuse('the author must be the login')} END IF; END IF; RETURN NEW;",
    ),
    function(
        "izvod_lead_only",
        "trigger",
        f"IF NOT izvod_is_lead() THEN {_refuse('only a lead may')} END IF; RETURN NULL;",
    ),
    # A cached plan made while the table was small would read all of it for every work.
    function(
        "izvod_newest",
        "trigger",
        "IF NEW.id <> OLD.id OR NOT coalesce((SELECT (stage, stage || '.' || number, sha256, size) "
        "= (NEW.stage, NEW.version, NEW.sha256, NEW.size) FROM versions WHERE node_id = NEW.id "
        f"ORDER BY id + 0 DESC LIMIT 1), false) THEN {_refuse('a work shows its newest version')} END IF; RETURN NEW;",
        "SET enable_seqscan = off",
    ),
    function(
        "izvod_detached",
        "trigger",
        "IF NOT coalesce((SELECT action = 'detach' AND detail = OLD.name || ' ' || OLD.sha256 "
        "AND author = session_user::text FROM log WHERE node_id = OLD.node_id ORDER BY id + 0 DESC LIMIT 1), false) "
        f"THEN {_refuse('a file is detached by way of the log')} END IF; RETURN OLD;",
        "SET enable_seqscan = off",
    ),
    # It runs as the tables' owner, so any lead can admit a person.
    function(
        "izvod_admit",
        "trigger",
        "IF NOT EXISTS (SELECT FROM pg_roles WHERE rolname = NEW.login) OR NEW.login = current_user::text "
        "THEN RETURN NULL; END IF; IF NEW.active THEN "
        "IF NOT has_schema_privilege(NEW.login, TG_TABLE_SCHEMA, 'USAGE') THEN "
        "EXECUTE format('GRANT USAGE ON SCHEMA %I TO %I', TG_TABLE_SCHEMA, NEW.login); END IF; "
        + _grant("SELECT", ["alembic_version"])
        + _grant("SELECT, INSERT", _ALL)
        + _grant("UPDATE", _CHANGEABLE)
        + _grant("DELETE", [name for name in _CHANGEABLE if name not in _NEVER_DELETED])
        + f"ELSE EXECUTE format('REVOKE ALL ON alembic_version, {', '.join(_ALL)} FROM %I', NEW.login); "
        "END IF; RETURN NULL;",
        "SECURITY DEFINER",
    ),
    "REVOKE ALL ON FUNCTION izvod_admit() FROM PUBLIC",
    "CREATE TRIGGER lead_only BEFORE INSERT OR UPDATE OR DELETE ON people EXECUTE FUNCTION izvod_lead_only()",
    "CREATE TRIGGER lead_only BEFORE INSERT OR UPDATE OF retired ON state EXECUTE FUNCTION izvod_lead_only()",
    "CREATE TRIGGER newest BEFORE UPDATE OF id, stage, version, sha256, size ON nodes FOR EACH ROW "
    "WHEN ((OLD.id, OLD.stage, OLD.version, OLD.sha256, OLD.size) "
    "<> (NEW.id, NEW.stage, NEW.version, NEW.sha256, NEW.size)) EXECUTE FUNCTION izvod_newest()",
    "CREATE TRIGGER append_only BEFORE UPDATE OF id, node_id, base, author, date, sha256 ON drafts "
    "EXECUTE FUNCTION izvod_append_only()",
    "CREATE TRIGGER append_only BEFORE UPDATE OR TRUNCATE ON attachments EXECUTE FUNCTION izvod_append_only()",
    "CREATE TRIGGER detached BEFORE DELETE ON attachments FOR EACH ROW EXECUTE FUNCTION izvod_detached()",
    "CREATE TRIGGER admit AFTER INSERT OR UPDATE ON people FOR EACH ROW EXECUTE FUNCTION izvod_admit()",
    *(
        f"CREATE TRIGGER append_only BEFORE UPDATE OR DELETE OR TRUNCATE ON {table} "
        "EXECUTE FUNCTION izvod_append_only()"
        for table in _APPEND_ONLY
    ),
    *(
        f"CREATE TRIGGER signed BEFORE INSERT ON {table} FOR EACH ROW EXECUTE FUNCTION izvod_signed()"
        for table in _SIGNED
    ),
    *tallies.POSTGRESQL,
)
