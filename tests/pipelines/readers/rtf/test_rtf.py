import struct

import pytest
from striprtf.striprtf import rtf_to_text

from izvod.core import InputError
from izvod.pipelines.formatted import (
    Bookmark,
    Formula,
    IndexEntry,
    Layout,
    Note,
    PageBreak,
    Picture,
    RunningHead,
    Table,
)
from tests.pipelines.readers.samples import cells, codes, escaped, inlines, marked, notes, picture, texts

FONTS = r"{\fonttbl{\f0\fcharset204 Times;}{\f1\fcharset0 Times;}{\f2\fcharset2 Symbol;}{\f3\fcharset128 Mincho;}{\f4 Wingdings;}}"  # noqa: E501


@pytest.fixture
def rtf(opened):
    return lambda body, head=rf"\ansicpg1252\deff0{FONTS}", **options: opened(
        rf"{{\rtf1\ansi{head}\pard {body}}}".encode("latin-1"), **options
    )


@pytest.mark.parametrize(
    "body, text",
    [
        (escaped("Паром") + r" {\f1 \'e9t\'e9} " + escaped("ушёл"), "Паром été ушёл"),
        (r"\u1083?\u1123\'3f{\uc2\u1089\'3f?}\uc0\u1098 !", "лѣсъ!"),
        (r"\u8212\emdash a\u769?\u-10240?\loch\u-8398?", "—a\u0301𐌲"),
        ("\\f3\\'92\r\n\\'86\\'95\\\\\\'8d\\hich\\'91", "中表国"),
        (r"{\f2 abg\u-3913?}{\f4 \'fc}", "αβγ•✓"),
        (r"a\-b\_c\~d\tab\{\\\}\ldblquote", "a\xadb\u2011c\xa0d\t{\\}“"),
        (r'{\field{\*\fldinst SYMBOL 97 \\f "Symbol"}{\fldrslt a}}', "α"),
        (r"{\field{\*\fldinst EQ \\O(" + escaped("о") + r";\u180?)}{\fldrslt}}", "о\u0301"),
        (r"a{\*\unknown {b}\bin3 }}}c}{\upr{?}{\*\ud{\u1123?}}}", "aѣ"),
        (r"{\pard\dropcapli3\fs90 D\par}rop", "Drop"),
    ],
)
def test_characters(rtf, body, text):
    document = rtf(body)
    assert (texts(document.blocks)[-1], document.notices) == (text, [])


@pytest.mark.parametrize(
    "head, text, encoding, notices",
    [
        (r"\ansicpg1251", "Паром ушёл", "cp1251", []),
        (r"\ansicpg1251{\fonttbl\f0\fcharset0 Arial;}", "Паром ушёл", "cp1251", []),
        (r"\ansicpg1251{\fonttbl\f0\fcharset0 Arial;}", "il était déjà là", "cp1252", []),
        (r"{\fonttbl{\f0 Arial Cyr;}}", "Паром", "cp1251", []),
        (r"{\fonttbl{\f0\cpg866 Courier;}}", "Паром", "cp866", []),
        (r"\ansicpg1252", "Паром уже ушёл", "cp1251", ["encoding"]),
        (r"\ansicpg1252", "Größe été", "cp1252", []),
    ],
)
def test_the_code_page_comes_from_the_font_then_the_document(rtf, head, text, encoding, notices):
    document = rtf("{" + escaped(text, encoding) + "}", head)
    assert (texts(document.blocks)[0], codes(document)) == (text, notices)


def test_a_named_encoding_replaces_the_documents(rtf):
    assert texts(rtf(escaped("да", "koi8-r"), r"\ansicpg1252", encoding="koi8-r").blocks) == ["да"]


def test_the_words_agree_with_striprtf(opened):
    source = r"{\rtf1\ansi\ansicpg1251 " + escaped(r"Раз {\b два}\par три\line четыре") + r"\u1123?\par}"
    assert "\n".join(texts(opened(source.encode()).blocks)) == rtf_to_text(source).strip()


def test_looks(rtf):
    document = rtf(
        r"\pard{\i a\i0 b}{\b c}{\ul d\ulnone e}{\strike f}{\scaps g}{\expndtw40 h}{\expndtw4 i}{\super j}{\dn6 k}"
    )
    found = {
        field: marked(document, field) for field in ("italic", "bold", "underline", "strike", "small_caps", "spaced")
    }
    assert ["".join(texts) for texts in found.values()] == ["a", "c", "d", "f", "g", "h"]
    assert marked(document, "script") == {"j": "sup", "k": "sub"}


def test_a_language_counts_only_where_the_letters_agree(rtf):
    document = rtf(r"{\lang1036 oui}{\lang1033 " + escaped("Паром ушёл") + "}")
    assert (marked(document, "language"), document.language) == ({"oui": "fr-FR"}, "ru")


def test_styles_are_inherited_under_localised_names(rtf):
    sheet = escaped(r"{\stylesheet{\s1\qc\b\sb240 База;}{\s2\sbasedon1\li400 Заголовок 2,Мой;}{\*\cs9\i Выделение;}}")
    document = rtf(r"\pard\s2 a{\cs9 b}\par\pard\plain\s2\ql\li0\fs24 c\par", r"\ansicpg1251" + sheet)
    assert document.blocks[0].layout == Layout("heading 2", 2, "center", left_indent=20, space_before=12)
    assert document.blocks[1].layout == Layout("heading 2", 2)
    assert (list(marked(document, "bold")), marked(document, "style")) == (["a", "b"], {"b": "emphasis"})


def test_notes_keep_their_kinds_and_marks(rtf):
    automatic = r"{\super\chftn{\footnote%s\pard\plain{\super\chftn} %s}}"
    document = rtf(
        r"\ftnnalc\ftnstart2 a" + automatic % ("", r"one\par two") + automatic % (r"\ftnalt", "three")
        + r"b{\super *{\footnote{\super *} four}}c{\*\atnauthor N}\chatn{\*\annotation five}"
    )  # fmt: skip
    assert document.blocks[0].text == "abc"
    assert notes(document) == [
        ("foot", "b", ["one", "two"]),
        ("end", "i", ["three"]),
        ("foot", "*", ["four"]),
        ("comment", "", ["five"]),
    ]
    assert inlines(document, Note)[-1].author == "N"


def test_list_labels(rtf):
    document = rtf(r"{\listtext 1)\tab}\pard\ls1 a\par{\listtext\f2\'b7\tab}\pard\ls1\ilvl1 b\par\pard c\par")
    assert [(one.label, one.list_level, one.text) for one in document.blocks] == [
        ("1)", 1, "a"),
        ("•", 2, "b"),
        ("", 0, "c"),
    ]


def test_tables_with_merged_and_nested_cells(rtf):
    document = rtf(
        r"\trowd\trhdr\clvmgf\cellx1000\cellx3000\pard\intbl a\cell b\cell\row"
        r"\trowd\clvmrg\cellx1000\cellx2000\cellx3000\pard\intbl\cell c\cell"
        r"\itap2 d\nestcell e\nestcell{\*\nesttableprops\trowd\cellx5\cellx90\nestrow}{\nonesttables x\par}"
        r"\itap1\cell\row\pard after\par"
    )
    assert cells(document) == [[("a", 2, 1), ("b", 1, 2)], [("c", 1, 1), ("d e ", 1, 1)]]
    assert isinstance(document.blocks[0].rows[1][1].blocks[0], Table)
    assert (document.blocks[0].header_rows, document.blocks[1].text) == (1, "after")


def test_links_bookmarks_and_index_entries(rtf):
    document = rtf(
        r'{\*\bkmkstart here}{\field{\*\fldinst HYPERLINK "https://example.org" \\l "x"}{\fldrslt a}}'
        r"{\field{\*\fldinst REF here \\h}{\fldrslt b}}c{\v{\xe{\v boats\:ferry}}}"
    )
    assert [(run.text, run.link) for run in inlines(document)][-3:] == [
        ("a", "https://example.org#x"),
        ("b", "#here"),
        ("c", ""),
    ]
    assert inlines(document, Bookmark | IndexEntry) == [Bookmark("here"), IndexEntry(("boats", "ferry"))]


def test_pictures_become_files(rtf):
    png, bitmap = picture(), picture("DIB")
    record = struct.pack("<IH", 14 + len(bitmap) // 2, 0x0F43) + bytes(22) + bitmap
    metafile = b"\x01\0\x09\0" + bytes(14) + record + struct.pack("<IH", 3, 0)
    document = rtf(
        r"{\*\shppict{\pict{\*\picprop{\sp{\sn wzDescription}{\sv A boat}}}\pngblip " + png.hex() + "}}"
        r"{\nonshppict{\pict\wmetafile8 00}}{\pict\wmetafile8\bin" + f"{len(metafile)} {metafile.decode('latin-1')}}}"
    )
    first, second = inlines(document, Picture)
    assert (document.files[first.name], first.description, document.notices) == (png, "A boat", [])
    assert document.files[second.name].startswith(b"\x89PNG")


def test_formulas(rtf):
    document = rtf(
        r"{\mmath{\*\moMathPara{\*\moMath{\mf{\mnum{\i{\mr \u945?}}}{\mden{\msSup{\me{\mr x}}{\msup{\mr 2}}}}}}}}"
    )
    assert inlines(document, Formula) == [Formula(r"\frac{\alpha}{x^{2}}", display=True)]


def test_heads_boxes_pages_and_sections(rtf):
    document = rtf(
        r"{\header Head {\field{\*\fldinst PAGE}{\fldrslt 3}}\par}a{\shp{\*\shpinst{\shptxt box\par}}{\shprslt x}}\par"
        r"\page b\sect\sectd\sbknone c\sect\sectd d\par"
    )
    assert isinstance(document.blocks[0], RunningHead)
    assert [text.strip() for text in texts(document.blocks)] == ["Head", "a", "box", "b", "c", "d"]
    assert [one.text for one in document.blocks[1:] if PageBreak() in one.inlines] == ["b", "d"]


def test_what_is_not_carried_over_is_told_with_its_place(rtf):
    document = rtf(r"one\par two {\deleted old\par}{\revised new}{\v secret}{\object{\*\objclass Chart}}\par")
    assert texts(document.blocks) == ["one", "two new"]
    assert codes(document) == ["tracked-change", "object", "hidden-text"]
    assert str(document.notices[-1]) == "paragraph 2 (“two new”): Hidden text was left out: “secret”."


@pytest.mark.parametrize(
    "data, saved",
    [
        (rb"{\rtf1 one\par{\i two{\footnote thr", ["one", "two", "thr"]),
        (rb"{\rtf1 one}\par two\par}", ["one", "two"]),
        (rb"{\rtf1{\fonttbl{\f0 Times;\pard one\par two\par}", ["one", "two"]),
    ],
)
def test_a_damaged_file_gives_what_can_be_saved(opened, data, saved):
    document = opened(data)
    assert (texts(document.blocks), set(codes(document))) == (saved, {"damaged"})


@pytest.mark.parametrize(
    "body, message",
    [
        ("{" * 5000, "200 deep"),
        (r"{\footnote " * 50, "16 deep"),
        (r"\itap99999 a\par", "16 deep"),
        (r"{\info" + "{" * 900, "deep"),
    ],
)
def test_nesting_past_the_limit_is_refused(rtf, body, message):
    with pytest.raises(InputError, match=message):
        rtf(body)


@pytest.mark.parametrize(("text", "note"), [("In 1812", "1812 was cold."), ('He said "go"', '"Go" is a verb.')])
def test_what_only_happens_to_open_a_note_is_not_its_mark(rtf, text, note):
    assert texts(rtf(rf"{text}{{\footnote {note}}}\par").blocks) == [text, note]


def test_labels_are_counted_from_the_list_tables_where_they_are_not_spelled_out(rtf):
    tables = (
        r"{\*\listtable{\list{\listlevel\levelnfc1\levelstartat3{\leveltext\'02\'00.;}}"
        r"{\listlevel\levelnfc4{\leveltext\leveltemplateid5\'04\'00-\'01);}}\listid7}"
        r"{\list{\listlevel\levelnfc23{\leveltext\'01\u-3913 ?;}}\listid8}}"
        r"{\*\listoverridetable{\listoverride\listid7\ls1}{\listoverride\listid8\ls2}"
        r"{\listoverride\listid7{\lfolevel\listoverridestartat\levelstartat1}\ls3}}"
    )
    places = [(1, 0), (1, 1), (1, 1), (1, 0), (1, 1), (2, 0), (3, 0), (3, 0)]
    document = rtf(tables + "".join(rf"\pard\ls{number}\ilvl{level} x\par" for number, level in places))
    assert [one.label for one in document.blocks] == ["III.", "III-a)", "III-b)", "IV.", "IV-a)", "•", "I.", "II."]


def test_old_numbering_with_no_labels_is_told(rtf):
    assert codes(rtf(r"\pard{\*\pn\pnlvlbody\pndec{\pntxta )}}x\par")) == ["field"]
