"""Runs LibreOffice as a converter."""

from collections.abc import Callable, Sequence
from pathlib import Path

from izvod.core.programs import run_program

_SECONDS = 600
# A document must not make the converter run its macros or fetch what it links to.
_SETTINGS = """<oor:items xmlns:oor="http://openoffice.org/2001/registry">
<item oor:path="/org.openoffice.Office.Common/Security/Scripting">
<prop oor:name="DisableMacrosExecution"><value>true</value></prop>
<prop oor:name="BlockUntrustedRefererLinks"><value>true</value></prop></item>
<item oor:path="/org.openoffice.Office.Writer/Content/Update"><prop oor:name="Link"><value>2</value></prop></item>
</oor:items>"""


def convert_file(program: Path, source: Path, options: Sequence[str], meanwhile: Callable[[], None]) -> None:
    """Convert a file that lies in a scratch folder. The result, if there is one, appears beside it."""
    # A profile of its own keeps it apart from a LibreOffice that the user has open.
    profile = source.with_name("profile")
    (profile / "user").mkdir(parents=True, exist_ok=True)
    (profile / "user" / "registrymodifications.xcu").write_text(_SETTINGS, encoding="utf-8")
    command: list[str | Path] = [program, f"-env:UserInstallation={profile.as_uri()}", "--headless", *options]
    run_program([*command, "--outdir", source.parent, source], _SECONDS, meanwhile=meanwhile, is_launcher=True)
