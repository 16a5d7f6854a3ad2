import re
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from lxml import etree

from izvod.core.errors import InputError, Refused
from izvod.dtd.markup import TEI, skeleton
from izvod.dtd.text.reading_text import one_line
from izvod.dtd.text.views import MAIN_TEXT
from izvod.dtd.text.witnesses import witnesses_in
from izvod.pipelines.collation.collator import WitnessText, collate
from izvod.pipelines.collation.equivalence import DifferenceKind, comparison_key
from izvod.validator import validate


def work(body):
    return skeleton("Паром", body if body.startswith("<") else f"<p>{body}</p>").encode()


def collated(base, ignored=(), **witnesses):
    data = base if isinstance(base, bytes) else work(base)
    return collate(data, [WitnessText(name, work(body)) for name, body in witnesses.items()], ignored)


def body_of(result):
    body = result.data.decode().partition("<body>")[2].partition("</body>")[0]
    return body.replace("\n", "").removeprefix("<p>").removesuffix("</p>")


def entries(result):
    """Each entry as `lemma]reading`, without tags."""
    apps = etree.fromstring(result.data).iter(f"{TEI}app")
    return ["]".join(" ".join("".join(form.itertext()).split()) for form in app) for app in apps]


def verse(*stanzas):
    return "".join(f"<lg>{''.join(f'<l>{line}</l>' for line in lines.split('/'))}</lg>" for lines in stanzas)


def test_witnesses_that_agree_share_a_reading_and_are_listed():
    result = collated("Паром идёт по тихой реке", A="Паром идёт по сонной реке", B="Паром идёт по сонной реке")
    assert body_of(result) == 'Паром идёт по <app><lem>тихой</lem><rdg wit="#A #B">сонной</rdg></app> реке'
    assert [witness.id for witness in witnesses_in(result.data)] == ["A", "B"]
    assert (result.counts, result.notices, validate(result.data)) == ({"A": 1, "B": 1}, [], [])


@pytest.mark.parametrize(
    ("base", "witness", "expected"),
    [
        ("Паром уже ушёл.", "Паром ушёл.", ["уже]"]),
        ("Паром ушёл давно.", "Паром ушёл.", ["давно]"]),
        ("Паром ушёл.", "Паром уже ушёл.", ["]уже"]),
        ("Паром, как видно, ушёл", "Паром как видно — ушёл", ["Паром,]Паром", "видно,]видно —"]),
        ("Паром уже ушёл", "Паром, видно, ушёл", ["Паром уже]Паром, видно,"]),
        ("Это паром Заря", "Это паром «Заря", ["Заря]«Заря"]),
        ("Он был нетронут", "Он был не тронут", ["нетронут]не тронут"]),
        ("Над сине-зелёной водой", "Над сине-серой водой", ["сине-зелёной]сине-серой"]),
        ("Он ушёл. Он вернулся. Он спит.", "Он ушёл. Он спит.", ["Он вернулся.]"]),
        ("Белеет парус одинокой", "Чернеет парус далёкий", ["Белеет]Чернеет", "одинокой]далёкий"]),
        ("Тут старые лодки и рваные сети лежат", "Тут новый катер и ржавый якорь лежат",
         ["старые лодки и рваные сети]новый катер и ржавый якорь"]),
        ("Паром\n   ушёл\u00a0домой", "<p>Паром</p><p>ушёл домои\u0306</p>", []),
    ],
)  # fmt: skip
def test_entries_are_those_that_an_editor_would_make(base, witness, expected):
    assert entries(collated(base, A=witness)) == expected


def test_a_lemma_takes_in_the_markup_that_it_would_cut():
    base = (
        "Мы благода<hi>рим</hi> <choice><sic>вос</sic><corr>вас</corr></choice><note>Всех.</note> за <hi>всё это</hi>"
    )
    assert body_of(collated(base, A="Мы просим вас за всё то")) == (
        'Мы <app><lem>благода<hi>рим</hi></lem><rdg wit="#A">просим</rdg></app> '
        "<choice><sic>вос</sic><corr>вас</corr></choice><note>Всех.</note> за "
        '<hi>всё <app><lem>это</lem><rdg wit="#A">то</rdg></app></hi>'
    )


@pytest.mark.parametrize(
    ("kind", "witness"),
    [
        ("spelling", "Ещё разсвѣтъ синяго дня — тихъ…"),
        ("punctuation", "Ещё, рассвет синего дня: тих"),
        ("case", "ещё Рассвет синего дня — тих…"),
        ("yo", "Еще рассвет синего дня — тих…"),
        ("typography", "Ещё рассвет синего дня–тих..."),
    ],
)
def test_each_kind_of_difference_is_set_aside_by_itself(kind, witness):
    base = "Ещё рассвет синего дня — тих…"
    assert entries(collated(base, [DifferenceKind(kind)], A=witness)) == []
    others = set(DifferenceKind) - {kind, "punctuation" if kind == "typography" else ""}
    assert entries(collated(base, others, A=witness))


def test_a_reading_keeps_the_spelling_of_its_witness():
    assert entries(collated("Белый снег лежит", [DifferenceKind.SPELLING], A="Бѣлый хлѣбъ лежитъ")) == ["снег]хлѣбъ"]


def test_punctuation_that_is_set_aside_stays_out_of_the_entries():
    result = collated("Паром, Иван, — ушёл", [DifferenceKind.PUNCTUATION], A="Паром «Заря» ушёл")
    assert body_of(result) == 'Паром, <app><lem>Иван</lem><rdg wit="#A">Заря</rdg></app>, — ушёл'


def test_whole_lines_and_stanzas_are_omitted_and_added_as_blocks():
    first, second, third = "И спит река/И спит паром", "Горит костёр/Темнеет дом", "Идёт гроза/Грохочет гром"
    result = collated(verse(first, second), A=verse("И спит паром"), B=verse(first, third, second + "/Пора домой"))
    assert body_of(result) == (
        '<lg><app><lem><l>И спит река</l></lem><rdg wit="#A"/></app><l>И спит паром</l></lg>'
        f'<app><lem/><rdg wit="#B">{verse(third)}</rdg></app>'
        '<app><lem><lg><l>Горит костёр</l><l>Темнеет дом</l><app><lem/><rdg wit="#B"><l>Пора домой</l></rdg></app></lg>'
        '</lem><rdg wit="#A"/></app>'
    )


def test_moved_passages_are_marked_at_both_ends():
    lines = ["Над тихой рекой", "Встаёт седой туман", "И старый паром скрипит", "У мокрых чёрных свай"]
    moved = collated(verse("/".join(lines)), A=verse("/".join([*lines[1:], lines[0]])))
    assert entries(moved) == ["Над тихой рекой]", "]Над тихой рекой"]
    assert moved.data.count(b'type="transposition"') == 2
    replacing = collated(verse("/".join([*lines, "1910"])), A=verse("/".join([*lines[1:], lines[0]])))
    assert entries(replacing) == ["Над тихой рекой]", "]Над тихой рекой", "1910]"]
    swapped = collated("Тянулись тучи длинной лентой вдаль", A="Тянулись тучи лентой длинной вдаль")
    assert '<app type="transposition"><lem>длинной лентой</lem>' in body_of(swapped)


def test_a_small_variant_stands_inside_a_long_omission():
    long = " ".join(f"слово{number}" for number in range(30))
    result = collated(f"Начало {long} конец", A="Начало конец", B=f"Начало {long.replace('слово7', 'иное')} конец")
    assert entries(result)[1:] == ["слово7]иное"]


def test_a_further_witness_joins_the_entries_that_are_there():
    base = (
        'Паром <app><lem wit="#A">идёт</lem><rdg wit="#B" type="x">плывёт</rdg><note>Так.</note></app> '
        'по <app><lem wit="#A">тихой</lem><rdg wit="#B">сонной</rdg></app> реке '
        '<app><lem/><rdg wit="#B">домой</rdg></app>'
    )
    assert body_of(collated(base, C="Паром плывёт по тихой реке домой", D="Паром ползёт по тихой реке")) == (
        'Паром <app><lem wit="#A">идёт</lem><rdg wit="#B #C" type="x">плывёт</rdg><rdg wit="#D">ползёт</rdg>'
        '<note>Так.</note></app> по <app><lem wit="#A #C #D">тихой</lem><rdg wit="#B">сонной</rdg></app> реке '
        '<app><lem/><rdg wit="#B #C">домой</rdg></app>'
    )
    with pytest.raises(Refused, match="already has the readings of “B”"):
        collated(base, B="Паром идёт")


def test_what_is_not_compared_is_told():
    result = collated("Паром ушёл. Стало тихо.", A="<p>Паром ушёл.<note>В пять.</note></p><p>Стало тихо.</p>")
    assert result.notices == [
        "“A” divides its lines or paragraphs otherwise in 1 place, before “Стало тихо.”. That makes no entry.",
        "The notes of “A” were not compared.",
    ]


def test_a_kind_of_difference_that_makes_most_entries_is_named():
    text = " ".join(f"слово{number} — и" for number in range(40))
    (advice,) = collated(text, A=text.replace("—", "--")).notices
    assert advice.startswith("About 100% of the entries")
    assert advice.endswith("(typography).")


def test_a_name_that_cannot_be_an_id_is_still_the_siglum():
    result = collate(work("Паром идёт"), [WitnessText("1913 г", work("Паром плывёт"))])
    assert [(one.id, one.siglum) for one in witnesses_in(result.data)] == [("w1913_г", "1913 г")]
    assert validate(result.data) == []


def test_unrelated_and_empty_texts_are_refused():
    base = "Паром отошёл от берега в пятом часу, и на реке ещё лежал густой холодный туман."
    with pytest.raises(Refused, match="“A” and the base seem to be unrelated"):
        collated(base, A="Возьмите стакан муки и два яйца, замесите тесто и оставьте его в тепле на час.")
    with pytest.raises(InputError, match="“A” has no words"):
        collated(base, A="<p/>")
    with pytest.raises(InputError, match="not TEI"):
        collated(f"<book><para>{base}</para></book>".encode(), A=base)


WORDS = st.sampled_from(["и", "И", "не", "паром", "паромъ", "река", "рѣка", "ёж", "кто-то", "туман", "дом", "шёл"])
SIGNS = st.sampled_from([",", ".", "...", "—", "«", "»", "-", "&amp;", "&lt;"])
ITEMS = st.tuples(WORDS | WORDS | SIGNS, st.sampled_from([" ", " ", " ", " ", "", "\n  ", "|", "||"]))
MARKS = ["<hi>{}</hi>", "<hi>{} </hi>", "{}<note>сноска</note>", "<pb n='2'/>{}", "{}<lb/>", "<![CDATA[и]]>{}"]
MARKS += ["<choice><sic>оп</sic><corr>{}</corr></choice>", "<q>и <hi>{}</hi> не</q>", "<!-- - -->{}"]


@st.composite
def versions(draw):
    """A base and its witnesses, in prose or verse, each with markup of its own."""
    items, found = draw(st.lists(ITEMS, min_size=1, max_size=30)), []
    for _ in range(draw(st.integers(2, 4))):
        own = list(items)
        for _ in range(draw(st.integers(0, 3))):
            start = draw(st.integers(0, len(own)))
            own[start : start + draw(st.integers(0, 5))] = draw(st.lists(ITEMS, max_size=4))
        own = own or items
        marks = draw(st.dictionaries(st.integers(0, len(own)), st.sampled_from(MARKS), max_size=4))
        text = "".join(marks.get(index, "{}").format(word) + gap for index, (word, gap) in enumerate(own))
        stanzas = f"<lg><l>{text}</l></lg>".replace("||", "</l></lg>\n<lg><l>").replace("|", "</l>\n<l>")
        found.append(stanzas if draw(st.booleans()) else "<p>" + re.sub(r"\|+", "</p>\n<p>", text) + "</p>")
    return found


@settings(max_examples=80)
@given(versions(), st.sets(st.sampled_from(DifferenceKind)) | st.just(set()), st.booleans())
def test_every_witness_reads_back_and_the_base_keeps_its_bytes(monkeypatch, texts, ignored, one_by_one):
    monkeypatch.setattr("izvod.pipelines.collation.collator._LEAST_LIKENESS", 0)
    monkeypatch.setattr("izvod.pipelines.collation.line_entries._LONG_LEMMA", 4)
    base, witnesses = work(texts[0]), dict(zip("ABC", texts[1:], strict=False))
    data = base
    for batch in [{name: text} for name, text in witnesses.items()] if one_by_one else [witnesses]:
        result = collated(data, ignored, **batch)
        assert all(edit.start == edit.end for edit in result.edits)
        data = result.data
    assert one_line(data) == one_line(base)
    assert [problem for problem in validate(data) if problem.severity == "error"] == []
    for name, text in witnesses.items():
        read, wanted = one_line(data, view=replace(MAIN_TEXT, witness=name)), one_line(work(text))
        if ignored:
            read, wanted = (comparison_key(one, frozenset(ignored)) for one in (read, wanted))
        assert read == wanted, data.decode()
