import pytest

from izvod.app import preferences


def write(path, text, encoding="utf-8"):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, encoding)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1251"])
def test_the_users_file_overrides_the_projects(tmp_path, encoding):
    write(tmp_path / "settings.toml", '[editor]\nsize = 20\nwrap = false\n[snippets]\n"Подпись автора" = "x"', encoding)
    preferences.store({"editor.size": 14})
    values, faults = preferences.load(tmp_path)
    assert (values["editor"]["size"], values["editor"]["wrap"], faults) == (14, False, [])
    assert {"Подпись автора", "sic / corr"} <= values["snippets"].keys()


@pytest.mark.parametrize(
    ("text", "told"),
    [("theme = ", "cannot be read"), ("[editor]\nsize = 'big'", "editor.size"), ("tolbar = []", "tolbar")],
)
def test_a_bad_file_is_named_and_passed_over(text, told):
    write(preferences.user_file(), text)
    values, [fault] = preferences.load()
    assert values == preferences.defaults()
    assert told in str(fault)
    assert str(preferences.user_file()) in str(fault)


def test_a_new_file_explains_itself_and_overrides_nothing():
    assert "# markup_menu" in preferences.start_user_file().read_text("utf-8")
    assert preferences.load() == (preferences.defaults(), [])


@pytest.mark.parametrize(("line", "remedy"), [("font = 5", 'font = "'), ("fnot = 5", "here are: font")])
def test_a_bad_setting_comes_with_its_remedy(tmp_path, line, remedy):
    (tmp_path / preferences.FILE_NAME).write_text(f"[editor]\n{line}")
    [fault] = preferences.load(tmp_path)[1]
    assert f"“editor.{line[:4]}”" in str(fault) and remedy in str(fault)
