import zipfile

import pypdf
import pytest

from izvod.pipelines.edition import build
from izvod.pipelines.edition.writers import FORMATS
from izvod.repository import Project
from tests.pipelines.edition.almanac import work
from tests.pipelines.edition.packages.shelf import pdf_text


@pytest.fixture
def folder(tmp_path):
    with Project.create(tmp_path / "project", title="Собрание") as project:
        for code in ("ONE", "TWO"):
            project.bulk.add(project.tree.ensure_book(code), [work("a", "<p>Паромъ.</p>")])
    return tmp_path / "project"


def title_of(file):
    if file.suffix == ".pdf":
        return pypdf.PdfReader(file).metadata.title
    with zipfile.ZipFile(file) as archive:
        package = next(archive.read(name).decode() for name in archive.namelist() if name.endswith(".opf"))
    return package.split("<dc:title>")[1].split("<")[0]


@pytest.mark.parametrize("format", ["pdf", "epub"])
def test_one_volume_has_its_own_title_and_does_not_replace_the_edition_unasked(izvod, folder, tmp_path, format):
    file = tmp_path / f"edition.{format}"
    command = ["build", folder, "-o", file, "--format", format]
    assert [izvod(*command).status for _ in range(2)] == [0, 0]
    refused = izvod(*command, "--where", "book:TWO")
    assert (refused.status, "holds the whole edition" in refused.err, title_of(file)) == (1, True, "Собрание")
    assert izvod(*command, "--where", "book:TWO", "--force").status == 0
    assert title_of(file) == "TWO"
    assert "another selection" in izvod(*command, "--where", "book:ONE").err


@pytest.mark.parametrize("format", FORMATS.names())
def test_the_deepest_nesting_that_xml_allows_is_built(tmp_path, format):
    depth = 248
    bodies = {
        "fragments": "<div><head>Глава</head>" * depth + "<p>Дно.</p>" + "</div>" * depth,
        "notes": "<p>" + '<note place="foot">Ниже ' * depth + "</note>" * depth + "</p>",
    }
    with Project.create(tmp_path / "project") as project:
        project.bulk.add(project.tree.ensure_book("K"), [work(name, body) for name, body in bodies.items()])
        built = build(project, tmp_path / f"out{FORMATS.load(format).suffix}", format=format, jobs=1)
    assert built.release.works == 2
    assert format != "pdf" or "Дно." in pdf_text(built.path)
