"""Real editions, as their editors encoded them."""

import pytest

from izvod.pipelines.edition import build
from izvod.pipelines.edition.site.catalog import read_catalog
from izvod.repository import NewWork, Project
from tests.pipelines.edition.inspecting import broken_links, missing_words

FILES = [
    "kamen/kamen.xml",
    "rusdracor/blok-balaganchik.xml",
    "dostoevsky/u_tikhona.xml",
    "tolstoy/v03_varianty_iz_rukopisi_razzhalovannogo.xml",
]


@pytest.mark.corpus
def test_every_word_is_published_and_no_link_is_broken(corpus, tmp_path):
    with Project.create(tmp_path / "project") as project:
        works = [NewWork(f"w{number}", (corpus / "tei" / name).read_bytes()) for number, name in enumerate(FILES)]
        project.bulk.add(project.tree.ensure_book("TEI"), works)
        site = build(project, tmp_path / "site", draft=True).path
        records = list(read_catalog(site).records())
        lost = [missing_words(site, record["address"], project.texts.read(record["path"])) for record in records]
    assert lost == [{}] * len(FILES)
    assert broken_links(site) == []
