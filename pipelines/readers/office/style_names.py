"""Maps the translated names of built-in styles to one name each."""

import re

_ALIASES = {
    "": "normal|обычный|базовый|звичайний|standard|default|default style|default paragraph style|normale|normalny"
    "|default paragraph font|основной шрифт абзаца|absatz-standardschriftart|police par défaut",
    "heading": "заголовок|überschrift|titre|título|titolo|nagłówek|nadpis|kop|encabezado|rubrik|otsikko",
    "title": "название|заглавие|назва|titel|tytuł|název",
    "subtitle": "подзаголовок|підзаголовок|untertitel|sous-titre|subtítulo|sottotitolo|podtytuł",
    "caption": "название объекта|назва об'єкта|beschriftung|légende|didascalia|legenda",
    "quote": "цитата|quotations|block text|block quotation|zitat|citation|cita|citazione|cytat",
    "toc": "оглавление|зміст|contents|verzeichnis|tm|sommario",
    "index": "указатель|покажчик|stichwortverzeichnis|indice",
    "footnote text": "текст сноски|сноска|текст виноски|footnote|fußnotentext|note de bas de page",
    "footnote reference": "знак сноски|привязка сноски|footnote anchor|fußnotenzeichen|appel note de bas de p.",
    "endnote text": "текст концевой сноски|концевая сноска|endnote|endnotentext|note de fin",
    "endnote reference": "знак концевой сноски|endnote anchor|endnotenzeichen|appel de note de fin",
    "annotation text": "текст примечания|comment text|kommentartext",
    "header": "верхний колонтитул|kopfzeile|en-tête",
    "footer": "нижний колонтитул|fußzeile|pied de page",
    "body text": "основной текст|text body|textkörper|corps de texte",
    "list paragraph": "абзац списка|listenabsatz|paragraphe de liste",
    "bibliography": "список литературы|literaturverzeichnis|bibliographie",
    "signature": "подпись|unterschrift",
    "salutation": "приветствие|anrede",
    "emphasis": "выделение|hervorhebung|accentuation",
    "strong": "строгий|выделение жирным|strong emphasis|fett|élevé",
    "hyperlink": "гиперссылка|internet link|интернет-ссылка|lien hypertexte",
}
_BUILT_IN = {alias: name for name, aliases in _ALIASES.items() for alias in [name, *aliases.split("|")]}


def style_name(name: str) -> str:
    """Word's English name, in lower case, for a built-in style; any other name as it is, without its aliases."""
    name = " ".join(re.sub("[\x00-\x1f\ud800-\udfff\ufffe\uffff]", " ", name).split(",")[0].split())
    numbered = re.fullmatch(r"(.*?) ?([1-9])", name.casefold())
    if numbered and _BUILT_IN.get(numbered[1]) in ("heading", "toc", "index"):
        return f"{_BUILT_IN[numbered[1]]} {numbered[2]}"
    built_in = _BUILT_IN.get(name.casefold(), name)
    # Without a number, the word for a heading names the title.
    return "title" if built_in == "heading" else built_in


def heading_level(style: str, outline_level: int | None) -> int:
    """From 1, by the style's name or else by Word's outline level, which counts from 0; 0 for body text."""
    if named := re.fullmatch("heading ([1-9])", style):
        return int(named[1])
    return outline_level + 1 if outline_level is not None and 0 <= outline_level < 9 else 0
