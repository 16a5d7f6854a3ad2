"""Every difference between Linux, Windows and macOS. No other module asks which system it runs on."""

import errno
import os
import platform
import re
import signal
import subprocess
import sys
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path, PurePath, PureWindowsPath
from urllib.parse import unquote, urlsplit

LONGEST_WINDOWS_PATH = 259

_DEVICE = re.compile(r"(con|prn|aux|nul|conin\$|conout\$|(com|lpt)[0-9¹²³]) *(\..*)?", re.IGNORECASE)
_NOT_IN_WINDOWS_NAME = re.compile(r'[<>:"/\\|?*\x00-\x1f]|[. ]\Z')
_NETWORK_FILE_SYSTEM = re.compile(
    r"nfs\d?|cifs|smb\w*|afpfs|afs|9p|ceph|webdav|davfs|fuse\.(sshfs|rclone|gvfsd-fuse|glusterfs)"
)
# Windows' own numbers.
_ACCESS_DENIED, _SHARING_VIOLATION, _LOCK_VIOLATION = 5, 32, 33
_REMOTE_DRIVE = 4

# Qt calls the Command key Ctrl, the Option key Alt, and the Control key Meta.
_MACOS_KEYS = {
    "Ctrl+H": "Ctrl+Meta+H",  # hides the program
    "Ctrl+Alt+M": "Ctrl+Meta+M",  # minimises its windows
    "Ctrl+Space": "Alt+Esc",  # Spotlight
    "Ctrl+Shift+Space": "Alt+Space",  # reserved
    "Ctrl+Tab": "Meta+Tab",  # the next program
    "Ctrl+Shift+Tab": "Meta+Shift+Tab",
    "F11": "Alt+F11",  # shows the desktop
    "Shift+F11": "Alt+Shift+F11",
}
_TYPES_OR_MOVES_ON_MACOS = re.compile(r"Alt\+((Shift\+)?(Left|Right|Up|Down|[-=0-9]))")


def description() -> str:
    return f"Python {platform.python_version()}, {platform.platform()}"


# Names and places of files


def is_device_name(name: str) -> bool:
    """Whether Windows takes the name for a device. Files travel, so Izvod gives such names on no system."""
    return bool(_DEVICE.fullmatch(name))


def allowed_name(name: str) -> str:
    """`name` if a file may have it on this system, or else the nearest that it may have."""
    if sys.platform == "win32":
        name = _NOT_IN_WINDOWS_NAME.sub("_", name)
        return f"_{name}" if is_device_name(name) else name
    return name


def allows_long_paths() -> bool:
    """Windows refuses a path beyond `LONGEST_WINDOWS_PATH` until an administrator lifts the limit."""
    if sys.platform == "win32":
        import winreg

        with suppress(OSError):
            key = winreg.OpenKey(winreg.HKEY_LOCAL_MACHINE, r"SYSTEM\CurrentControlSet\Control\FileSystem")
            return bool(winreg.QueryValueEx(key, "LongPathsEnabled")[0])
        return False
    return True


def is_too_long(error: OSError) -> bool:
    """Windows reports a path that is too long as one that does not exist."""
    longest = max(len(str(name)) for name in (error.filename, error.filename2))
    # A folder must leave room for a file name of twelve characters.
    return error.errno == errno.ENOENT and longest > LONGEST_WINDOWS_PATH - 12 and not allows_long_paths()


def file_of_address(address: str) -> Path | None:
    """The file that a `file:` address names; on Windows also `file://server/share/…` and `C:/…`. Else None."""
    if sys.platform == "win32" and re.match("[A-Za-z]:/", address):
        address = f"file:///{address}"
    parts = urlsplit(address)
    host, path = "" if parts.netloc == "localhost" else parts.netloc, unquote(parts.path, errors="surrogateescape")
    if parts.scheme != "file" or "\0" in path:
        return None
    if sys.platform == "win32":
        return Path(re.sub("^/+([A-Za-z])[:|]", r"\1:", f"//{host}{path}" if host else path))
    return None if host else Path(path)


def is_on_other_share(path: PurePath, known: Iterable[Path]) -> bool:
    """Whether `path` is on a Windows share that holds none of `known`.

    Merely looking at such a path signs in to its server, so a document must not be able to cause that.
    """
    if sys.platform == "win32" and (share := _share(path)):
        return not any(share in (_share(one), _share(one.resolve())) for one in known)
    return False


def _share(path: PurePath) -> str:
    drive = PureWindowsPath(str(path)).drive
    return drive.casefold() if drive.startswith("\\\\") else ""


def sqlite_address(file: PurePath) -> str:
    """The address of a file, by its absolute path. SQLite takes no host, so a share is a path with two slashes."""
    return re.sub("^file://(?!/)", "file:////", file.as_uri())


def is_remote(folder: Path) -> bool:
    """Whether a folder, by its absolute path, is on a network share."""
    if sys.platform == "win32":
        import ctypes

        drive = PureWindowsPath(folder).anchor
        return bool(_share(folder)) or ctypes.windll.kernel32.GetDriveTypeW(drive) == _REMOTE_DRIVE
    try:
        holding = {point: kind for point, kind in _mounts() if folder.is_relative_to(point)}
    except OSError:
        return False
    return bool(holding and _NETWORK_FILE_SYSTEM.fullmatch(holding[max(holding, key=len)]))


def _mounts() -> list[tuple[str, str]]:
    """Each mount point with its kind of file system."""
    if sys.platform == "linux":
        lines = Path("/proc/self/mounts").read_text(encoding="utf-8", errors="replace").splitlines()
        return [(line.split()[1].replace("\\040", " "), line.split()[2]) for line in lines]
    listing = subprocess.run(["/sbin/mount"], capture_output=True, encoding="utf-8", errors="replace", check=False)
    return re.findall(r" on (.+) \((\w+)", listing.stdout)


# Writing files


def is_held(error: OSError) -> bool:
    """Whether Windows refused because another program has the file open. To a rename it only says "access denied"."""
    number = getattr(error, "winerror", None)
    return number in (_SHARING_VIOLATION, _LOCK_VIOLATION) or (number == _ACCESS_DENIED and bool(error.filename2))


def sync_file(descriptor: int) -> None:
    """Make what was written survive a power cut. On macOS, `fsync` leaves it in the drive's own cache."""
    if sys.platform == "darwin":
        import fcntl

        # Some file systems, such as shares, lack the call.
        with suppress(OSError):
            fcntl.fcntl(descriptor, fcntl.F_FULLFSYNC)
            return
    os.fsync(descriptor)


def sync_folder(folder: Path) -> None:
    """Make a rename inside `folder` survive a power cut. Windows has no such call."""
    if sys.platform != "win32":
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            sync_file(descriptor)
        finally:
            os.close(descriptor)


# Programs and dictionaries


def installer() -> str:
    """The tool that installs programs here: "apt", "winget", "brew", or "" on a Linux of another family."""
    if sys.platform == "linux":
        return "apt" if Path("/etc/debian_version").exists() else ""
    return {"win32": "winget", "darwin": "brew"}.get(sys.platform, "")


def program_folders(own_folders: Iterable[str]) -> list[Path]:
    """Where to look for a program after PATH, given the folders that its installers make."""
    # A program that the Finder starts does not have Homebrew on its PATH.
    homebrew = ["/opt/homebrew/bin", "/usr/local/bin"] if sys.platform == "darwin" else []
    return [*(root / folder for folder in own_folders for root in _application_folders()), *map(Path, homebrew)]


def _application_folders() -> list[Path]:
    if sys.platform == "win32":
        inner = {"ProgramFiles": "", "ProgramFiles(x86)": "", "LOCALAPPDATA": "Programs"}
        return [Path(os.environ[name], inner[name]) for name in inner if name in os.environ]
    return [Path("/Applications"), Path.home() / "Applications"] if sys.platform == "darwin" else []


def dictionary_folders() -> list[Path]:
    """Where the system, or else LibreOffice, keeps Hunspell dictionaries."""
    if sys.platform == "linux":
        return [Path("/usr/share/hunspell"), Path("/usr/share/myspell")]
    own = [Path.home() / "Library/Spelling", Path("/Library/Spelling")] if sys.platform == "darwin" else []
    extensions = program_folders(["LibreOffice/share/extensions", "LibreOffice.app/Contents/Resources/extensions"])
    return [*own, *sorted({file.parent for folder in extensions for file in folder.glob("dict-*/**/*.aff")})]


def decode_output(output: bytes) -> str:
    """What a program printed. On Windows, names of files may come in the system's code page."""
    if sys.platform == "win32":
        import locale

        try:
            return output.decode()
        except UnicodeDecodeError:
            return output.decode(locale.getencoding(), "replace")
    return output.decode(errors="replace")


def no_console_flag() -> int:
    """Keeps Windows from flashing a console for each program that is run."""
    if sys.platform == "win32":
        return subprocess.CREATE_NO_WINDOW
    return 0


def kill_with_children(process_id: int) -> None:
    """The process must have been started in a session of its own."""
    if sys.platform == "win32":
        command = ["taskkill", "/F", "/T", "/PID", str(process_id)]
        subprocess.run(command, capture_output=True, creationflags=no_console_flag(), check=False)
    else:
        os.killpg(process_id, signal.SIGKILL)


# This process


def core_count() -> int:
    """How many cores this process may use."""
    if sys.platform == "linux":
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def lower_priority() -> None:
    if sys.platform != "win32":
        os.nice(10)


def is_root() -> bool:
    return sys.platform != "win32" and os.geteuid() == 0


def shortest_switch_interval() -> float:
    """In seconds. Python on Windows cuts the wait to whole milliseconds, so with less its threads would spin."""
    return 0.001 if sys.platform == "win32" else 0.0001


def may_reuse_address() -> bool:
    """On Windows, that socket option would let a second server take a port that is in use."""
    return sys.platform != "win32"


# The desktop and the keyboard


def has_linux_desktop() -> bool:
    """Whether menus are made of desktop entries, and the window needs the libraries of X11."""
    return sys.platform == "linux"


def has_display() -> bool:
    return sys.platform != "linux" or any(map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")))


def native_keys(keys: str) -> str:
    """A command's default keys, or others in their place if this system keeps them for itself."""
    if sys.platform != "darwin":
        return keys
    if option := _TYPES_OR_MOVES_ON_MACOS.fullmatch(keys):
        return f"Ctrl+Meta+{option[1]}"
    return _MACOS_KEYS.get(keys, keys)


def types_characters(control: bool, alt: bool) -> bool:
    """Whether keys type with these modifiers held. AltGr arrives as Ctrl+Alt on Windows, Option as Alt on macOS."""
    return alt and sys.platform == ("win32" if control else "darwin")


def moves_by_word(control: bool, alt: bool) -> bool:
    """Whether the arrows and Backspace go a word at a time with these modifiers held."""
    return control or (alt and sys.platform == "darwin")
