"""Keeps initials with their surname, and "с." or "т." with its number, by no-break spaces."""

from izvod.pipelines.macros import Text

TITLE = "Tie initials and page numbers"
TITLE_RU = "Связать инициалы и номера страниц"

CAPITAL = "[А-ЯЁІѲѢ]"


def run(text: Text) -> None:
    text.replace(rf"(?<=\b{CAPITAL}\.) (?={CAPITAL})", "\u00a0")
    text.replace(r"(\b(?:[сСтТлЛ]|стр|гл|кн|вып)\.|№) (?=\d)", "\\1\u00a0")
