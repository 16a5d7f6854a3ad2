"""Puts phrases of two or more Latin-script words into <foreign>. Roman numerals are left alone."""

from izvod.pipelines.macros import Text

TITLE = "Mark Latin-script phrases as foreign"
TITLE_RU = "Пометить иноязычные фразы"

WORD = r"(?![IVXLCDM]+\b)[A-Za-zÀ-ÖØ-öø-ſ]+\b"


def run(text: Text) -> None:
    text.wrap(rf"\b{WORD}(?:(?:[,;:]? |['’-]){WORD})+", "foreign")
