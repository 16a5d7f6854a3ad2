import pytest

from izvod.core import InputError
from izvod.pipelines.formatted import Bookmark, Formula, IndexEntry, Layout, PageBreak, Picture, RunningHead
from izvod.pipelines.readers import limits
from tests.pipelines.readers.samples import cells, codes, docx_file, inlines, marked, notes, picture, texts


def run(text, properties=""):
    return f'<w:r><w:rPr>{properties}</w:rPr><w:t xml:space="preserve">{text}</w:t></w:r>'


def para(content, properties=""):
    return f"<w:p><w:pPr>{properties}</w:pPr>{content if '<' in content else run(content)}</w:p>"


def field(instruction, result=""):
    mark = '<w:r><w:fldChar w:fldCharType="{}"/></w:r>'.format
    return f"{mark('begin')}<w:r><w:instrText>{instruction}</w:instrText></w:r>{mark('separate')}{result}{mark('end')}"


@pytest.fixture
def docx(opened):
    return lambda body, **parts: opened(docx_file(body, **parts))


def test_styles_are_inherited_and_toggled_under_localised_names(docx):
    styles = (
        '<w:style w:styleId="a"><w:name w:val="База"/><w:pPr><w:jc w:val="center"/><w:ind w:hanging="200"/></w:pPr>'
        '<w:rPr><w:i/></w:rPr></w:style><w:style w:styleId="1"><w:name w:val="Заголовок 1"/><w:basedOn w:val="a"/>'
        '</w:style><w:style w:styleId="e"><w:name w:val="Emphasis"/><w:rPr><w:i/></w:rPr></w:style>'
    )
    content = run("a") + run("b", '<w:rStyle w:val="e"/>') + run("c", '<w:i w:val="0"/><w:spacing w:val="40"/>')
    document = docx(para(content, '<w:pStyle w:val="1"/><w:ind w:start="1in"/>'), styles=styles)
    assert document.blocks[0].layout == Layout("heading 1", 1, "center", left_indent=72, first_indent=-10)
    assert [marked(document, name) for name in ("italic", "style", "spaced")] == [
        {"a": True},
        {"b": "emphasis"},
        {"c": True},
    ]


def test_special_characters_and_wrappers(docx):
    content = (
        '<w:r><w:t>a</w:t><w:softHyphen/><w:noBreakHyphen/><w:tab/><w:sym w:font="Symbol" w:char="F061"/><w:br/></w:r>'
        + run("b", '<w:rFonts w:ascii="Symbol"/>')
        + f"<w:smartTag><w:sdt><w:sdtPr/><w:sdtContent>{run('c')}</w:sdtContent></w:sdt></w:smartTag>"
    )
    document = docx(
        para("D", '<w:framePr w:dropCap="drop"/>') + f"<w:sdt><w:sdtContent>{para(content)}</w:sdtContent></w:sdt>"
    )
    assert (texts(document.blocks), document.notices) == (["Da\xad\u2011\tα\nβc"], [])


def test_tracked_changes_are_accepted_with_a_warning(docx):
    first = para(
        f"<w:ins>{run('new ')}</w:ins><w:del><w:r><w:delText>old</w:delText></w:r></w:del>", "<w:rPr><w:del/></w:rPr>"
    )
    document = docx(first + para("end"))
    assert (texts(document.blocks), codes(document)) == (["new end"], ["tracked-change"])


def test_notes_and_comments(docx):
    calls = (
        '<w:r><w:t>a</w:t><w:footnoteReference w:id="2"/><w:endnoteReference w:id="2"/></w:r>'
        '<w:r><w:footnoteReference w:customMarkFollows="1" w:id="3"/><w:t>1)</w:t></w:r>'
        '<w:r><w:commentReference w:id="0"/></w:r>'
    )
    document = docx(
        para(calls) + '<w:sectPr><w:footnotePr><w:numFmt w:val="chicago"/></w:footnotePr></w:sectPr>',
        footnotes="".join(
            f'<w:footnote w:id="{at}">{para(text)}</w:footnote>'
            for at, text in enumerate([" one", "1) two", "stray"], 2)
        ),
        endnotes=f'<w:endnote w:id="2">{para("three")}</w:endnote>',
        comments=f'<w:comment w:id="0" w:author="N">{para("four")}</w:comment>',
    )
    assert notes(document) == [
        ("foot", "*", ["one"]),
        ("end", "i", ["three"]),
        ("foot", "1)", ["two"]),
        ("comment", "", ["four"]),
    ]
    assert document.blocks[0].text == "a"
    assert "stray" in document.notices[0].message


def test_list_labels_are_counted(docx):
    level = '<w:lvl w:ilvl="{}"><w:start w:val="1"/><w:numFmt w:val="{}"/><w:lvlText w:val="{}"/></w:lvl>'.format
    numbering = (
        f'<w:abstractNum w:abstractNumId="0">{level(0, "upperRoman", "%1.")}{level(1, "russianLower", "%1.%2)")}'
        '</w:abstractNum><w:num w:numId="1"><w:abstractNumId w:val="0"/></w:num><w:num w:numId="2">'
        '<w:abstractNumId w:val="0"/><w:lvlOverride w:ilvl="0"><w:startOverride w:val="9"/></w:lvlOverride></w:num>'
    )
    items = [(1, 0), (1, 1), (1, 1), (1, 0), (1, 1), (2, 0), (2, 0), (0, 0)]
    body = "".join(para("x", f'<w:numPr><w:ilvl w:val="{at}"/><w:numId w:val="{own}"/></w:numPr>') for own, at in items)
    labels = [one.label for one in docx(body, numbering=numbering).blocks]
    assert labels == ["I.", "I.а)", "I.б)", "II.", "II.а)", "IX.", "X.", ""]


def test_merged_cells(docx):
    def cell(text, properties=""):
        return f"<w:tc><w:tcPr>{properties}</w:tcPr>{para(text)}</w:tc>"

    first = cell("a", '<w:vMerge w:val="restart"/>') + cell("b", '<w:gridSpan w:val="2"/>')
    second = cell("left", "<w:vMerge/>") + cell("c") + cell("d")
    document = docx(f"<w:tbl><w:tr>{first}</w:tr><w:tr>{second}</w:tr></w:tbl>")
    assert cells(document) == [[("a left", 2, 1), ("b", 1, 2)], [("c", 1, 1), ("d", 1, 1)]]


def test_fields_links_and_bookmarks(docx):
    content = (
        '<w:bookmarkStart w:name="here"/>'
        + field('HYPERLINK "https://example.org"', run("a") + field("PAGEREF here", run("b")))
        + f'<w:hyperlink w:anchor="there">{run("c")}</w:hyperlink>'
        + field('XE "boats:ferry"')
    )
    document = docx(para(content))
    assert [(one.text, one.link) for one in inlines(document)] == [
        ("a", "https://example.org"),
        ("b", "#here"),
        ("c", "#there"),
    ]
    assert inlines(document, Bookmark | IndexEntry) == [Bookmark("here"), IndexEntry(("boats", "ferry"))]


def test_pictures_boxes_and_lost_drawings(docx):
    box = f"<w:txbxContent>{para('box')}</w:txbxContent>"
    content = (
        '<w:r><w:drawing><x:docPr descr="A boat"/><x:blip r:embed="image"/></w:drawing><x:AlternateContent>'
        f'<x:Choice Requires="wps"><w:drawing>{box}</w:drawing></x:Choice>'
        f"<x:Fallback><w:pict>{box}</w:pict></x:Fallback>"
        "</x:AlternateContent><w:drawing><x:chart/></w:drawing><w:t>text</w:t></w:r>"
    )
    document = docx(para(content), files={"image": picture("BMP")})
    [found] = inlines(document, Picture)
    assert (found.description, document.files[found.name][:4]) == ("A boat", b"\x89PNG")
    assert (texts(document.blocks), codes(document)) == (["text", "box"], ["object"])


def test_a_description_that_repeats_the_caption_is_dropped(docx):
    drawing = '<w:r><w:drawing><x:docPr descr="A boat"/><x:blip r:embed="image"/></w:drawing></w:r>'
    document = docx(para(drawing) + para("A boat"), files={"image": picture()})
    assert inlines(document, Picture)[0].description == ""


@pytest.mark.parametrize(
    "math, tex",
    [
        ("<m:rad><m:deg>[3]</m:deg><m:e>[α][x]</m:e></m:rad>", r"\sqrt[3]{\alpha x}"),
        ('<m:nary><m:naryPr><m:chr m:val="∑"/></m:naryPr><m:sub>[i]</m:sub><m:e>[a%]</m:e></m:nary>', r"\sum_{i}a\%"),
        ('<m:d><m:dPr><m:endChr m:val=""/></m:dPr><m:e>[если]</m:e></m:d>', r"\left(\text{если}\right."),
        ("<m:m><m:mr><m:e>[1]</m:e><m:e>[0]</m:e></m:mr></m:m>", r"\begin{matrix}1 & 0\end{matrix}"),
    ],
)
def test_formulas(docx, math, tex):
    math = math.replace("[", "<m:r><m:t>").replace("]", "</m:t></m:r>")
    assert inlines(docx(para(f"<m:oMath>{math}</m:oMath>")), Formula) == [Formula(tex)]


def test_sections_bring_their_heads_and_pages(docx):
    body = para("a", "<w:sectPr/>") + para("b") + '<w:sectPr><w:headerReference r:id="header"/></w:sectPr>'
    first, head, second = docx(body, header=para(run("Head") + field("PAGE", run("2")))).blocks
    assert (isinstance(head, RunningHead), texts([head]), second.inlines[0]) == (True, ["Head"], PageBreak())
    assert first.text == "a"


def test_limits(docx, monkeypatch):
    with pytest.raises(InputError, match="16 deep"):
        docx("<w:tbl><w:tr><w:tc>" * 20 + "</w:tc></w:tr></w:tbl>" * 20)
    with pytest.raises(InputError, match="200 deep"):
        docx("<w:sdt>" * 5000 + "</w:sdt>" * 5000)
    monkeypatch.setattr(limits, "UNPACKED_SIZE", 1 << 20)
    with pytest.raises(InputError, match="unpacks to more than the limit of 1 MB"):
        docx(para("a"), files={"image": bytes(2 << 20)})


def test_broken_xml_is_refused(docx):
    with pytest.raises(InputError, match="sample is damaged"):
        docx("<w:p>")


def test_a_field_that_is_never_closed_swallows_no_text(opened):
    begin = '<w:r><w:fldChar w:fldCharType="begin"/></w:r><w:r><w:instrText>DATE</w:instrText></w:r>'
    document = opened(docx_file(para(begin + run("Паром")) + para("ушёл.")))
    assert (texts(document.blocks), codes(document)) == (["Паром", "ушёл."], ["field"])


def test_a_text_box_outside_any_paragraph_stays_in_place(docx):
    box = f"<w:drawing><w:txbxContent>{para('b')}</w:txbxContent></w:drawing>"
    loose = f'<x:AlternateContent><x:Choice Requires="wps">{box}</x:Choice></x:AlternateContent>'
    assert texts(docx(para("a") + loose + para("c")).blocks) == ["a", "b", "c"]


def test_every_body_is_read(docx):
    assert texts(docx(f"{para('a')}<w:sectPr/></w:body><w:body>{para('b')}").blocks) == ["a", "b"]


@pytest.mark.parametrize(
    "inserted",
    [
        "<html><p>Паром</p></html>".encode(),
        rb"{\rtf1\ansicpg1251 \'cf\'e0\'f0\'ee\'ec\par}",
        "Паром".encode(),
        docx_file(para("Паром")),
        b"MIME-Version: 1.0\nContent-Type: text/html; charset=koi8-r\n\n" + "<p>Паром</p>".encode("koi8-r"),
    ],
    ids=["html", "rtf", "text", "docx", "mht"],
)
def test_an_inserted_file_is_read_in_place(docx, inserted):
    document = docx(para("a") + '<w:altChunk r:id="chunk"/>' + para("b"), files={"chunk": inserted})
    assert texts(document.blocks) == ["a", "Паром", "b"]


def test_an_inserted_file_that_cannot_be_read_is_told(docx):
    document = docx('<w:altChunk r:id="chunk"/>' + para("a"), files={"chunk": b"PK\x03\x04 cut"})
    assert (texts(document.blocks), codes(document)) == (["a"], ["object"])


def test_note_marks_restart_where_word_last_turned_the_page(docx):
    body = "".join(
        para(f'<w:r>{turn}<w:t>a</w:t><w:footnoteReference w:id="{number}"/></w:r>')
        for number, turn in enumerate(["", "", "<w:lastRenderedPageBreak/>"])
    )
    restart = '<w:footnotePr><w:numFmt w:val="chicago"/><w:numRestart w:val="eachPage"/></w:footnotePr>'
    footnotes = "".join(f'<w:footnote w:id="{number}">{para("n")}</w:footnote>' for number in range(3))
    document = docx(f"{body}<w:sectPr>{restart}</w:sectPr>", footnotes=footnotes)
    assert [mark for _, mark, _ in notes(document)] == ["*", "†", "*"]
