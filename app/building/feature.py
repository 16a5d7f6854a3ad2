"""Installs the commands of the Edition menu. Their dialogs are imported when first asked for."""

from pkgutil import resolve_name

from izvod.app.building.local_server import LocalServer
from izvod.app.window.commands.registry import Command
from izvod.app.window.workbench import Workbench
from izvod.core.i18n import later


def install(bench: Workbench) -> None:
    def command(id: str, title: str, name: str, icon: str, group: int, *keys: str) -> Command:
        def run() -> None:
            resolve_name(f"izvod.app.building.{name}")(bench)

        return Command(id, title, run, "edition", group, keys, icon, lambda: bench.state.project is not None)

    serving = LocalServer(bench)
    bench.commands.add(
        command("edition.build", later("Build…"), "dialog:show_build", "book-cog-outline", 0, "Ctrl+Shift+B"),
        command("edition.releases", later("Releases"), "releases:show_releases", "package-variant-closed", 0),
        command("edition.cover", later("Choose a cover…"), "cover:choose_cover", "image-outline", 0),
        command("edition.verify", later("Verify a package…"), "package_check:choose_package", "package-variant", 1),
        command("edition.import_tlt", later("Import a TLT edition…"), "package_import:choose_edition", "import", 2),
        command(
            "edition.import_archive",
            later("Import a bag or a DSpace archive…"),
            "package_import:choose_archive",
            "archive-arrow-down-outline",
            2,
        ),
        Command(
            "edition.serve",
            later("Serve a built site"),
            serving.toggle,
            "edition",
            1,
            icon="web",
            checked=lambda: serving.server is not None,
        ),
    )
