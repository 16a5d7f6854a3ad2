import pytest

from izvod.app.window.startup import translate_qt


@pytest.fixture(params=["en", "ru"])
def each_language(request, own_home, monkeypatch, qapp):
    """Name it before `bench`, so that the window is made in that language."""
    monkeypatch.setenv("IZVOD_LANGUAGE", request.param)
    translator = translate_qt(qapp)
    yield request.param
    qapp.removeTranslator(translator)
