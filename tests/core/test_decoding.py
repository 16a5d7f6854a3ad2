import pytest

from izvod.core import InputError
from izvod.core.decoding import decode_text

RUSSIAN = "Паром уже отчалил, и мы остались на берегу.\r\nЯ ждал до вечера."


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-32"])
def test_marked_files_are_not_guessed(encoding):
    decoded = decode_text(RUSSIAN.encode(encoding), "a.txt")
    assert (decoded.text, decoded.guessed, decoded.warning) == (RUSSIAN, False, "")


@pytest.mark.parametrize("text", [RUSSIAN, "ГЛАВА ПЕРВАЯ", "id;title\n1;Переправа", "Привет"])
@pytest.mark.parametrize("encoding", ["windows-1251", "koi8-r", "cp866", "iso-8859-5", "utf-16-le", "utf-16-be"])
def test_russian_is_recognised_and_the_guess_is_told(text, encoding):
    decoded = decode_text(text.encode(encoding), "a.txt")
    assert (decoded.text, decoded.encoding) == (text, encoding)
    assert encoding in decoded.warning


@pytest.mark.parametrize(
    "text", ["1;book;A;МОРОЗ И СОЛНЦЕ\n2;work;b;ЗИМНИЙ ПУТЬ", "ЛЮДИ И ЗВУКИ", "БУРЯ МГЛОЮ", "ЧУЖОЙ ДОМЪ"]
)
@pytest.mark.parametrize("case", [str.upper, str.lower])
@pytest.mark.parametrize("encoding", ["windows-1251", "koi8-r", "cp866"])
def test_a_few_words_in_one_case_are_recognised(text, case, encoding):
    assert decode_text(case(text).encode(encoding), "a.csv").text == case(text)


@pytest.mark.parametrize(
    "text, encoding",
    [
        ("Il était déjà à la fenêtre", "windows-1252"),
        ("Voyage à Paris", "windows-1252"),
        ("Größe über alles", "mac-roman"),
        ("it’s “so” — yes", "windows-1252"),
        ("Zażółć gęślą jaźń", "windows-1250"),
        ("Я вышел. Снег шёл всю ночь, и дорогу замело.", "mac-cyrillic"),
        ("Паром уже отчалил, и мы остались на берегу. 渡し船はもう出てしまいました。", "cp932"),
        ("Το πλοίο έφυγε και μείναμε στην ακτή.", "windows-1253"),
        ("Россiя и ея исторiя", "windows-1251"),
    ],
)
def test_other_code_pages(text, encoding):
    assert decode_text(text.encode(encoding), "a.txt").text == text


def test_a_named_encoding_outranks_a_guess_but_not_a_mark():
    assert decode_text("да".encode("iso-8859-5"), "a.txt", "iso-8859-5").text == "да"
    assert decode_text("да".encode("utf-8-sig"), "a.txt", "koi8-r").text == "да"


@pytest.mark.parametrize(
    "data, encoding, message",
    [
        (RUSSIAN.encode() + b"\xff" + RUSSIAN.encode(), None, "a.txt, line 2: byte 0xFF is not valid in utf-8"),
        (RUSSIAN.encode("cp1251"), "utf-8", "line 1"),
        (b"abc", "klingon", "not an encoding"),
        (b"abc", "rot13", "not an encoding"),
        (bytes(range(256)), None, "not a text file"),
    ],
)
def test_what_cannot_be_read_is_refused(data, encoding, message):
    with pytest.raises(InputError, match=message):
        decode_text(data, "a.txt", encoding)
