"""The commands that belong to no feature: projects, tabs, layouts and settings."""

from functools import partial

from izvod.app.window.commands.chooser import open_palette, open_quickly
from izvod.app.window.commands.registry import Command
from izvod.app.window.main_window import MainWindow
from izvod.app.window.panels import ROLES
from izvod.app.window.projects.manager import ProjectManager
from izvod.app.window.settings.dialog import SettingsDialog
from izvod.core.i18n import later


def add_shell_commands(window: MainWindow, projects: ProjectManager) -> None:
    bench, tabs = window.bench, window.bench.tabs

    def has_project() -> bool:
        return bench.state.project is not None

    def has_tabs() -> bool:
        return tabs.count() > 0

    def has_role(role: str) -> bool:
        return bench.panels.role == role

    def close_tab() -> None:
        if tabs.current:
            tabs.close_tab(tabs.current)

    def edit_settings() -> None:
        SettingsDialog(bench).open()

    bench.commands.add(
        Command(
            "project.new", later("New project…"), projects.ask_new, "file", 0, ("Ctrl+Shift+N",), "book-plus-outline"
        ),
        Command(
            "project.open",
            later("Open a project…"),
            projects.ask_open,
            "file",
            0,
            ("Ctrl+Shift+O",),
            "folder-open-outline",
        ),
        Command("project.join", later("Join a team…"), projects.ask_join, "file", 0, icon="account-group-outline"),
        Command("project.sample", later("Open the sample"), projects.open_sample, "file", 0, icon="book-open-variant"),
        Command("tab.close", later("Close the tab"), close_tab, "file", 80, ("Ctrl+W",), enabled=has_tabs),
        Command("project.close", later("Close the project"), projects.close, "file", 80, enabled=has_project),
        Command("quit", later("Quit"), window.close, "file", 90, ("Ctrl+Q",)),
        Command(
            "go.work",
            later("Open a work…"),
            partial(open_quickly, bench),
            "go",
            0,
            ("Ctrl+P",),
            "file-find-outline",
            has_project,
        ),
        Command("tab.next", later("Next tab"), partial(tabs.step, 1), "go", 90, ("Ctrl+Tab",), enabled=has_tabs),
        Command(
            "tab.previous",
            later("Previous tab"),
            partial(tabs.step, -1),
            "go",
            90,
            ("Ctrl+Shift+Tab",),
            enabled=has_tabs,
        ),
        Command("palette", later("Find a command…"), partial(open_palette, bench), "tools", 0, ("Ctrl+Shift+P",)),
        Command("settings", later("Settings…"), edit_settings, "tools", 90, ("Ctrl+,",), "cog-outline"),
        *(
            Command(
                f"layout.{role}",
                title,
                partial(window.use_role, role),
                "view",
                9,
                checked=partial(has_role, role),
                submenu=later("Arrange the window for"),
            )
            for role, title in ROLES.items()
        ),
    )
