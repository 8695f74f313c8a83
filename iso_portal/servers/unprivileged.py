"""PostgreSQL refuses to run as root. This starts it as somebody else, without opening up any folder of root's."""

import ctypes
import os
import pwd
import subprocess
from collections.abc import Callable
from pathlib import Path
from typing import Any

_LIBC = ctypes.CDLL(None)
_NEW_USER_NAMESPACE = 0x10000000
_INSIDE_ID = 1000
_SET_SECUREBITS, _NO_SETUID_FIXUP = 28, 4
_AMBIENT, _RAISE = 47, 2
_CAPABILITY_VERSION, _DAC_OVERRIDE = 0x20080522, 1


def _succeed(result: int) -> None:
    if result:
        raise OSError("The system does not allow this.")


def _enter_namespace() -> None:
    """Become an ordinary user with no capabilities, who owns what root owns."""
    group = os.getegid()
    _succeed(_LIBC.unshare(_NEW_USER_NAMESPACE))
    Path("/proc/self/setgroups").write_text("deny")
    Path("/proc/self/uid_map").write_text(f"{_INSIDE_ID} 0 1")
    Path("/proc/self/gid_map").write_text(f"{_INSIDE_ID} {group} 1")


def _keeping_file_access(user: pwd.struct_passwd) -> Callable[[], None]:
    """Become `user`, and give up every power of root's but its access to files."""

    def become() -> None:
        _succeed(_LIBC.prctl(_SET_SECUREBITS, _NO_SETUID_FIXUP, 0, 0, 0))  # or access(2) would ignore what is kept
        os.setgroups([])
        os.setgid(user.pw_gid)
        os.setuid(user.pw_uid)
        kept = 1 << _DAC_OVERRIDE
        _succeed(_LIBC.capset((ctypes.c_uint32 * 2)(_CAPABILITY_VERSION, 0), (ctypes.c_uint32 * 6)(kept, kept, kept)))
        _succeed(_LIBC.prctl(_AMBIENT, _RAISE, _DAC_OVERRIDE, 0, 0))

    return become


def _reaches(become: Callable[[], None], program: Path, home: Path) -> bool:
    probe = ["/bin/sh", "-c", 'test -x "$1" && test -w "$2"', "sh", str(program), str(home)]
    try:
        return subprocess.run(probe, preexec_fn=become, cwd="/").returncode == 0
    except (OSError, subprocess.SubprocessError):
        return False


def _give(folder: Path, user: pwd.struct_passwd) -> None:
    if folder.stat().st_uid != user.pw_uid:
        for path in (*folder.rglob("*"), folder):  # the folder last, so that an interrupted change is done again
            os.chown(path, user.pw_uid, user.pw_gid, follow_symlinks=False)


def hand_over(program: Path, data: Path, sockets: Path) -> dict[str, Any]:
    """Give the server its folders, and return the `subprocess` options that start it as their owner."""
    if os.geteuid() != 0:
        return {}
    home = data.parent
    if _reaches(_enter_namespace, program, home):
        _give(data, pwd.getpwuid(0))
        _give(sockets, pwd.getpwuid(0))
        return {"preexec_fn": _enter_namespace}
    # Containers often forbid namespaces.
    nobody = pwd.getpwnam("nobody")
    _give(data, nobody)
    if _reaches(become := _keeping_file_access(nobody), program, home):
        return {"preexec_fn": become}  # the socket's folder stays root's, out of reach of others who run as nobody
    _give(sockets, nobody)
    home.chmod(home.stat().st_mode | 0o001)  # to pass through the home, but not to list it
    return {"user": nobody.pw_uid, "group": nobody.pw_gid, "extra_groups": []}
