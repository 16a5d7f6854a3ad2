"""Old Word and OpenDocument files, which LibreOffice turns into DOCX for us."""

import shutil
import tempfile
import zipfile
from pathlib import Path

from izvod.core.errors import InputError, MissingTool
from izvod.core.files import check_input
from izvod.core.i18n import tr
from izvod.core.programs import LIBREOFFICE, run_program
from izvod.core.progress import Progress
from izvod.pipelines.formatted.model import Document, Notice
from izvod.pipelines.readers import limits
from izvod.pipelines.readers.docx.package import check_unpacked_size, damaged
from izvod.pipelines.readers.docx.reader import read_package
from izvod.pipelines.readers.formats import builtin_reader

_SECONDS = 600
# A document must not make the converter run its macros or fetch what it links to.
_SETTINGS = """<oor:items xmlns:oor="http://openoffice.org/2001/registry">
<item oor:path="/org.openoffice.Office.Common/Security/Scripting">
<prop oor:name="DisableMacrosExecution"><value>true</value></prop>
<prop oor:name="BlockUntrustedRefererLinks"><value>true</value></prop></item>
<item oor:path="/org.openoffice.Office.Writer/Content/Update"><prop oor:name="Link"><value>2</value></prop></item>
</oor:items>"""


def read_office(path: Path, encoding: str | None, progress: Progress) -> Document:
    check_input(path, limits.FILE_SIZE)
    is_open_document = _check_open_document(path)
    program = LIBREOFFICE.find()
    if program is None:
        message = tr("{file} can be read only through LibreOffice. Or save it as RTF or DOCX.", file=path)
        raise MissingTool(f"{message} {LIBREOFFICE.remedy()}")
    progress.start(tr("Converting {file} with LibreOffice", file=path.name))
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        source = Path(shutil.copyfile(path, Path(scratch, "source.odt" if is_open_document else "source.doc")))
        # A profile of its own keeps it apart from a LibreOffice that the user has open.
        profile = Path(scratch, "profile")
        (profile / "user").mkdir(parents=True)
        (profile / "user" / "registrymodifications.xcu").write_text(_SETTINGS, encoding="utf-8")
        options = [f"-env:UserInstallation={profile.as_uri()}", "--headless", "--convert-to", "docx:MS Word 2007 XML"]
        # Left to choose, it would read a damaged file as plain text.
        options.append(f"--infilter={'writer8' if is_open_document else 'MS Word 97'}")
        command: list[str | Path] = [program, *options, "--outdir", scratch, source]
        run_program(command, _SECONDS, meanwhile=lambda: progress.advance(0), is_launcher=True)
        if not (converted := source.with_suffix(".docx")).is_file():
            raise InputError(
                tr(
                    "LibreOffice could not read {file}: it is damaged, has a password, or is not a text document. "
                    "Save it again as RTF or DOCX.",
                    file=path,
                )
            )
        document = read_package(converted, path, progress)
    document.notices.insert(0, Notice("converted", tr("The file was read through LibreOffice.")))
    return document


def _check_open_document(path: Path) -> bool:
    with path.open("rb") as file:
        if file.read(2) != b"PK":
            return False
    try:
        with zipfile.ZipFile(path) as archive:
            check_unpacked_size(archive, path)
    except zipfile.BadZipFile as error:
        raise damaged(path, error) from error
    return True


READER = builtin_reader(read_office, "doc", "odt")
