"""Writing PostgreSQL's functions, each bound to the project's own schema."""


def function(name: str, returns: str, body: str, options: str = "") -> str:
    return (
        f"CREATE FUNCTION {name}() RETURNS {returns} LANGUAGE plpgsql {options} SET search_path FROM CURRENT "
        f"AS $$ BEGIN {body} END $$"
    )
