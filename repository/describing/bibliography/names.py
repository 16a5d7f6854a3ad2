"""People's names in bibliographic descriptions. A card holds them as "Surname, Given names"."""

import re

from izvod.repository.describing.card import Field

UPPER = "A-ZÀ-ÞĀ-ſА-ЯЁІЇЄѢѲ"
_WORD = rf"[{UPPER}][^\W\d_]+"
_INITIAL = rf"(?:Дж|Вл|Вс|Вяч|Ал|Ан|Ив|Ник|Евг|Эд|Ch|Ph|Th|[{UPPER}])\."
_INITIALS = rf"{_INITIAL}(?:[ -]?{_INITIAL}){{0,3}}(?: (?:ф\.|фон|де|ван|von|de|van)(?= [{UPPER}]))?"
_SURNAME = rf"(?:(?:де|фон|ван|de|von|van) |[дdОO]['’])?{_WORD}(?:-(?:[и-я]{{1,3}}-)?{_WORD}){{0,2}}"
_PATRONYMIC = r"\w+(?:ичъ?|вна|чна)"
_BODY = re.compile(
    r"(?i)\b(?:project|team|society|university|library|institute|press|partnership|archive?|anonymous)\b"
)
_LIFE = r"(?: \([^()]{1,60}\))?"
_SURNAME_FIRST = re.compile(rf"(?P<surname>{_SURNAME}),? (?P<given>{_INITIALS})")
_SURNAME_LAST = re.compile(rf"(?<!\w)(?P<given>{_INITIALS}) ?(?P<surname>{_SURNAME})")
_IN_FULL = re.compile(
    rf"(?P<surname>{_SURNAME})(?:,| (?=\w+ \w+(?:ич|вна|чна)\b))"
    rf" ?(?P<given>{_WORD}(?: {_WORD}){{0,2}}){_LIFE}\. (?![—–-])"
)
# "Стихотворенія А. Вѣтрова" has the shape of a heading, and is a title.
_OPENS_A_TITLE = re.compile(
    r"(?:(?:Стихотворен|Сочинен|Воспоминан|Произведен|Творен|Биограф|Біограф|Поэз)[иі]я|Ра[сз]сказы|Пов[еѣ]сти|Письма"
    r"|Записки|Переписка|Дневник[иъ]?|Басни|Сказки|Стихи|Поэмы|Поэтика|Проза|Лирика|П[еѣ]сни|Труды|Статьи|Жизнь"
    r"|Творчество|Памяти|Архивъ?|Бумаги|Библ[иі]отека|Романы?|Романъ|Язык|Мемуары) "
)
_AND = re.compile(r"(?:, | и | and | & |; )")
_OTHERS = re.compile(r"\s*\[?(?:и др\.?|et al\.?)\]?")
_ROLES = (
    ("translator", re.compile(r"\b(?:пер\.|перев|transl|trans\.)", re.IGNORECASE)),
    ("compiler", re.compile(r"\b(?:сост|comp)", re.IGNORECASE)),
    ("editor", re.compile(r"\b(?:ред\b|редак|редкол|eds?\.|edited|hrsg)", re.IGNORECASE)),
    ("illustrator", re.compile(r"\b(?:худож|ил\.|илл|рис\.|ill)", re.IGNORECASE)),
)
_GENITIVE_FOLLOWS = re.compile(r"\b(?:под|пер\.|перевод\b|составление|редакция|рис\.)", re.IGNORECASE)
_SURELY_GENITIVE = (("(?<=[ое]в|ин|ын)ой", "а"), ("(?<=[сц]к)ого", "ий"), ("(?<=[ое]вич)а", ""))
# Spelling does not show the stress that decides between Толстой and Белый; among surnames -ой is the commoner.
_PERHAPS_GENITIVE = (
    ("(?<=[оеё]в|ин|ын)а", ""),
    ("(?<=[сц]к)ой", "ая"),
    ("(?<=ьк)ого", "ий"),
    ("(Б[еѣ]л|Б[еѣ]дн|Ч[её]рн|Вес[её]л)ого", r"\1ый"),
    ("ого", "ой"),
)


def split_heading(text: str) -> tuple[list[str], str]:
    """The authors that a description opens with, and the rest of it."""
    if _OPENS_A_TITLE.match(text) and _SURNAME_FIRST.match(text):
        return [], text
    for pattern in (_SURNAME_FIRST, _SURNAME_LAST):
        authors, end = _list_at_start(pattern, text)
        rest = text[end:]
        if others := _OTHERS.match(rest):
            rest = rest[others.end() :]
        rest = re.sub(rf"^{_LIFE}(?=\.)", "", rest)
        # "А. С. Пушкин в воспоминаниях современников" is a title: a heading is followed by a new sentence.
        if authors and re.match(rf"[.:,]? ?[{UPPER}\d«\"„“‘'\[(.…]", rest) and rest.strip(".:, "):
            return authors, re.sub(r"^[.:,]? ?", "", rest)
    if full := _IN_FULL.match(text):
        return [_inverted(full)], text[full.end() :]
    return [], text


def _list_at_start(pattern: re.Pattern[str], text: str) -> tuple[list[str], int]:
    names, start, end = [], 0, 0
    while found := pattern.match(text, start):
        names.append(_inverted(found))
        end = found.end()
        if not (joint := _AND.match(text, end)):
            break
        start = joint.end()
    return names, end


def _inverted(found: re.Match[str], surname: str = "") -> str:
    given = re.sub(r"\.(?=\w)", ". ", found["given"])
    return f"{surname or found['surname']}, {given}"


def people_in(responsibility: str) -> list[Field]:
    """The authors, editors, compilers, translators and illustrators that a statement of responsibility names."""
    people = []
    for number, statement in enumerate(responsibility.strip("[] ").split(";")):
        found = list(_SURNAME_LAST.finditer(statement))
        if not found:
            continue
        duty = statement[: found[0].start()]
        if number == 0 and not duty.strip():
            people += [Field("author", _inverted(name)) for name in found]
        endings = _SURELY_GENITIVE + (_PERHAPS_GENITIVE if _GENITIVE_FOLLOWS.search(duty) else ())
        roles = [role for role, words in _ROLES if words.search(duty)]
        people += [
            Field(role, _inverted(name, _nominative(name["surname"], endings))) for role in roles for name in found
        ]
    return list(dict.fromkeys(people))


def _nominative(surname: str, endings: tuple[tuple[str, str], ...]) -> str:
    forms = (re.sub(f"{ending}$", replacement, surname) for ending, replacement in endings)
    return next((form for form in forms if form != surname), surname)


def surname_and_initials(name: str) -> tuple[str, str]:
    """Split a name written in any usual order. A single name, or a body's, has no initials."""
    name = name.strip()
    if found := _SURNAME_FIRST.fullmatch(name) or _SURNAME_LAST.fullmatch(name):
        return found["surname"], re.sub(r"\.(?=\w)", ". ", found["given"])
    surname, comma, given = name.partition(",")
    if not comma and re.fullmatch(rf"{_SURNAME} {_WORD} \w+(?:ич|вна|чна)", name):
        surname, _, given = name.partition(" ")
    elif not comma and re.fullmatch(rf"{_WORD} \w+(?:ичъ?|вна|чна) {_SURNAME}", name):
        given, surname = " ".join(name.split()[:2]), " ".join(name.split()[2:])
    return surname.strip(), re.sub(rf"([{UPPER}])[^\W\d_]+\b(?!\.)", r"\1.", given.strip())


def by_surname(name: str) -> str:
    """A person's name in any usual order as "Surname, Given names". What does not look like one is left as it is."""
    if found := _SURNAME_FIRST.fullmatch(name) or _SURNAME_LAST.fullmatch(name):
        return _inverted(found)
    # "Борис Львович Рабинович" ends as a patronymic does, but has one in its middle too.
    if found := re.fullmatch(rf"(?P<surname>{_SURNAME}) (?P<given>(?!{_PATRONYMIC} ){_WORD} {_PATRONYMIC})", name):
        return _inverted(found)
    found = re.fullmatch(rf"(?P<given>(?:(?:{_INITIALS}|{_WORD}) ){{1,3}}?)(?P<surname>{_SURNAME})", name)
    return f"{found['surname']}, {found['given'].strip()}" if found and not _BODY.search(name) else name
