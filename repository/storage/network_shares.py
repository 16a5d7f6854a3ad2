"""Noticing that a folder is on a network share, where SQLite's locks cannot be trusted."""

import re
import sys
from pathlib import Path, PurePosixPath

from izvod.core.i18n import tr

_NETWORK = re.compile(r"nfs\d?|cifs|smb\w*|afpfs|afs|9p|ceph|webdav|davfs|fuse\.(sshfs|rclone|gvfsd-fuse|glusterfs)")
_REMOTE_DRIVE = 4


def share_warning(folder: Path) -> str:
    """What to tell the user, or "" if the folder is on this computer."""
    if not is_remote(folder.resolve()):
        return ""
    return tr(
        "{folder} is on a network share, where its SQLite database can be damaged. "
        "Keep it on this computer, or move it to PostgreSQL: Project › Move the database, or `izvod move-database`.",
        folder=folder,
    )


def is_network_mount(folder: PurePosixPath, mounts: list[tuple[str, str]]) -> bool:
    """Whether the innermost of the mount points that hold `folder` has a network file system."""
    holding = {point: kind for point, kind in mounts if folder.is_relative_to(point)}
    return bool(holding and _NETWORK.fullmatch(holding[max(holding, key=len)]))


def is_remote(folder: Path) -> bool:
    if sys.platform == "win32":
        import ctypes

        return folder.drive.startswith("\\\\") or ctypes.windll.kernel32.GetDriveTypeW(folder.anchor) == _REMOTE_DRIVE
    try:
        return is_network_mount(PurePosixPath(folder), _mounts())
    except OSError:
        return False


def _mounts() -> list[tuple[str, str]]:
    if sys.platform == "linux":
        lines = Path("/proc/self/mounts").read_text(encoding="utf-8", errors="replace").splitlines()
        return [(line.split()[1].replace("\\040", " "), line.split()[2]) for line in lines]
    import subprocess

    listing = subprocess.run(["/sbin/mount"], capture_output=True, encoding="utf-8", errors="replace", check=False)
    return re.findall(r" on (.+) \((\w+)", listing.stdout)
