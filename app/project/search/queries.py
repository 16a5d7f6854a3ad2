"""The search tab's queries to the repository, which run off the interface thread."""

from dataclasses import dataclass

from izvod.app.project.search.condition_dialog import all_of, condition
from izvod.repository import Node, Project
from izvod.repository.model import Hit
from izvod.repository.selection.query import SPEAKER, YEARS, Query, QueryGroup, parse_search, quote


@dataclass(frozen=True)
class FoundWorks:
    ids: list[int]
    works: list[Node]
    hits: list[Hit] | None
    projections: dict[str, str]


def whole_query(project: Project, words: str, where: str) -> str:
    """The words and the conditions as one selection."""

    def written(query: Query) -> str:
        if not isinstance(query, QueryGroup):
            if query.attribute and (years := YEARS.fullmatch(query.value)):
                return f"({query.attribute}>={years[1]} AND {query.attribute}<={years[2]})"
            name = "speaker" if query.attribute == SPEAKER else query.attribute or "text"
            return f"{name}:{quote(query.value)}" if query.quoted else condition(name, ":", query.value)
        items = [written(item) for item in query.items]
        return f"NOT {items[0]}" if query.operator == "not" else f"({f' {query.operator.upper()} '.join(items)})"

    search = parse_search(words, project.profile)
    return all_of(where, written(search) if search else "")


def find_works(project: Project, words: str, where: str, limit: int) -> FoundWorks:
    saved = project.selections.saved()
    if words.strip():
        hits = project.search.find(words, where=where, limit=limit)
        others = project.selections.ids(whole_query(project, words, where)) if len(hits) >= limit else []
        ids = list(dict.fromkeys([*(hit.work_id for hit in hits), *others]))
        return FoundWorks(ids, [], hits, saved)
    ids = project.selections.ids(where)
    return FoundWorks(ids, project.tree.get_many(ids[:limit]), None, saved)
