"""Languages of runs. Word tags text by the keyboard in use, so a tag counts only where the letters agree with it."""

import locale
import re
from collections import Counter
from dataclasses import replace
from functools import lru_cache
from itertools import islice

from izvod.dtd.markup import LANGUAGE_TAG
from izvod.pipelines.formatted.model import Block, Look, Run, paragraphs

_IN_CYRILLIC = frozenset(re.findall(r"\w+", "ru uk be bg sr mk kk ky tg tt ba mn cu sah uz az cv os bs"))
_CYRILLIC = re.compile("[\u0400-\u052f]")
_LETTER = re.compile(r"[^\W\d_]")
_WINDOWS = {code: name.replace("_", "-") for code, name in locale.windows_locale.items()} | {0x476: "la"}
_CODES = {tag.partition("-")[0]: code for code, tag in sorted(_WINDOWS.items(), reverse=True) if code > 0x400} | {
    tag: code for code, tag in _WINDOWS.items() if "-" in tag
}


def language_tag(value: str) -> str:
    """`value` if it is a language's tag, or else ""."""
    tag = value.strip().replace("_", "-")
    return tag if LANGUAGE_TAG.fullmatch(tag) and tag not in ("zxx", "und") else ""


def windows_language(code: int) -> str:
    """The tag for a Windows language number, or ""."""
    # The low ten bits name the language and the rest its country, of which the first stands in for an unknown one.
    language = code & 0x3FF
    return _WINDOWS.get(code) or (_WINDOWS.get(0x400 | language, "").partition("-")[0] if language else "")


def windows_code(tag: str) -> int:
    """The Windows number of a language; 1024 stands for none."""
    return _CODES.get(tag) or _CODES.get(tag.partition("-")[0], 1024)


def suited_look(look: Look, text: str) -> Look:
    """`look`, without a language that is never written in the Cyrillic letters of `text`."""
    if look.language and look.language.partition("-")[0] not in _IN_CYRILLIC and _CYRILLIC.search(text):
        return _without_language(look)
    return look


def prevailing_language(blocks: list[Block]) -> str:
    """The language of most letters in the opening paragraphs; untagged Cyrillic is taken for Russian."""
    letters: Counter[str] = Counter()
    for paragraph in islice(paragraphs(blocks), 300):
        for run in paragraph.inlines:
            if isinstance(run, Run):
                language, sample = run.look.language.partition("-")[0], run.text[:200]
                cyrillic = len(_CYRILLIC.findall(sample))
                letters[language or "ru"] += cyrillic
                letters["" if language in _IN_CYRILLIC else language] += len(_LETTER.findall(sample)) - cyrillic
    return next((language for language, count in letters.most_common(1) if count), "")


@lru_cache(maxsize=1024)
def _without_language(look: Look) -> Look:
    return replace(look, language="")
