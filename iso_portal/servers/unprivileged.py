"""PostgreSQL refuses to run as root. This starts it as somebody else, without opening up any folder of root's."""

import ctypes
import os
import pwd
import subprocess
from functools import cache
from pathlib import Path
from typing import Any

_NEW_USER_NAMESPACE = 0x10000000
_INSIDE_ID = 1000


def _enter_namespace() -> None:
    """Become an ordinary user with no capabilities, who owns what root owns."""
    group = os.getegid()
    if ctypes.CDLL(None).unshare(_NEW_USER_NAMESPACE):
        raise OSError("No user namespaces")
    Path("/proc/self/setgroups").write_text("deny")
    Path("/proc/self/uid_map").write_text(f"{_INSIDE_ID} 0 1")
    Path("/proc/self/gid_map").write_text(f"{_INSIDE_ID} {group} 1")


@cache
def _has_namespaces() -> bool:
    try:
        return subprocess.run(["true"], preexec_fn=_enter_namespace).returncode == 0
    except (OSError, subprocess.SubprocessError):
        return False


def hand_over(home: Path, *folders: Path) -> dict[str, Any]:
    """Give the server its folders, and return the `subprocess` options that start it as their owner."""
    if os.geteuid() != 0:
        return {}
    owner = pwd.getpwuid(0) if _has_namespaces() else pwd.getpwnam("nobody")
    for folder in folders:
        if folder.stat().st_uid != owner.pw_uid:
            for path in (*folder.rglob("*"), folder):
                os.chown(path, owner.pw_uid, owner.pw_gid, follow_symlinks=False)
    if owner.pw_uid == 0:
        return {"preexec_fn": _enter_namespace}
    # Containers often forbid namespaces. `nobody` may then pass through the home, but not list it.
    home.chmod(home.stat().st_mode | 0o001)
    return {"user": owner.pw_uid, "group": owner.pw_gid, "extra_groups": []}
