"""An invented novel of any length, and slips to plant in it."""

import random

from izvod.dtd.markup import skeleton

FIRST_LINE = skeleton("", "BODY").splitlines().index("BODY") + 1
WORDS = "паромъ рѣка вечеръ тихо плылъ берегъ далеко огни старикъ молчалъ вода темная надъ лѣсомъ луна и въ на".split()  # noqa: SIM905

# A faulty line for the inside of a chapter, and the code that it must be reported with.
DTD_SLIPS = [
    ("<p>Тихо <l>плылъ</l> паромъ.</p>", "element-misplaced"),
    ("<p>Тихо <persname>Егоръ</persname> плылъ.</p>", "element-unknown"),
    ('<p rned="center">Тихо.</p>', "attribute-unknown"),
    ('<p>Тихо<note place="fot">Внизу.</note>.</p>', "attribute-value"),
    ("<p>Тихо <ref>тамъ</ref>.</p>", "attribute-missing"),
    ('<p xml:id="ch0">Тихо.</p>', "id-repeated"),
    ("<lg></lg>", "element-missing"),
    ("Тихо плылъ паромъ.", "text-misplaced"),
    ('<p>Тихо <ref target="#nowhere">тамъ</ref>.</p>', "link-broken"),
]
SYNTAX_SLIPS = [
    ("<p>Тихо плылъ паромъ.", "tag-unclosed"),
    ("<p>Тихо <hi>плылъ паромъ.</p>", "tag-unclosed"),
    ("<p>Тихо</hi> плылъ.</p>", "tag-unopened"),
    ("<p>Тихо <hi>плылъ</ih>.</p>", "tag-mismatched"),
    ("<p><hi>Тихо <q>плылъ</hi> паромъ</q>.</p>", "tags-overlap"),
    ("<p>Братья & сыновья.</p>", "ampersand-bare"),
    ("<p>Тихо &mdash; плылъ.</p>", "entity-undeclared"),
    ("<p rend=center>Тихо.</p>", "tag-malformed"),
    ("<p>Тихо <нрзб.> плылъ.</p>", "less-than-bare"),
]


def work(body: str) -> str:
    return skeleton("Переправа", body)


def novel_lines(count: int, words_a_line: int, seed: int = 1) -> list[str]:
    """About `count` lines of a valid body: chapters of prose and verse, with pages, notes and links."""
    chance = random.Random(seed)
    lines, page, chapter = [], 0, 0

    def words(number: int) -> str:
        return " ".join(chance.choices(WORDS, k=number))

    while len(lines) < count:
        lines += [f'<div xml:id="ch{chapter}" type="chapter">', f"<head>Глава {chapter}</head>"]
        for number in range(100):
            if number % 10 == 0:
                page += 1
                lines.append(f'<pb n="{page}"/>')
            inner = chance.choice([
                "", "", "", f'<hi rend="italic">{words(2)}</hi>', f'<note place="foot" n="*">{words(5)}</note>',
                f'<ref target="#ch{chance.randint(0, chapter)}">{words(1)}</ref>', f"<persName>{words(1)}</persName>",
            ])  # fmt: skip
            lines.append(f"<p>{words(words_a_line // 2)} {inner} {words(words_a_line // 2)}.</p>")
        lines += ["<lg>", *(f"<l>{words(5)}</l>" for _ in range(8)), "</lg>", "</div>"]
        chapter += 1
    return lines


def plant(lines: list[str], slips: list[tuple[str, str]], count: int, seed: int = 2) -> list[tuple[int, str]]:
    """Put slips in place of paragraphs, no two side by side. Gives the line and code of each."""
    chance = random.Random(seed)
    paragraphs = [index for index, line in enumerate(lines) if line.startswith("<p>")][::2]
    planted = []
    for index in sorted(chance.sample(paragraphs, count)):
        lines[index], code = chance.choice(slips)
        planted.append((FIRST_LINE + index, code))
    return planted
