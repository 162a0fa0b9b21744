"""Whether another program holds a file. The system is asked, as its messages are translated."""

import os
import sys
from pathlib import Path

ON_WINDOWS = os.name == "nt"

_READ = 0x80000000
_SHARE_NOTHING, _SHARE_READING = 0, 1
_HELD = (32, 33)  # ERROR_SHARING_VIOLATION and ERROR_LOCK_VIOLATION


def is_being_written(path: Path) -> bool:
    """On Windows: whether a program has the file open for writing, or lets no one read it."""
    return ON_WINDOWS and windows_error(path, _READ, _SHARE_READING) in _HELD


def is_locked(path: Path) -> bool:
    """Whether another program's hold keeps a writer out."""
    if ON_WINDOWS:
        return windows_error(path, _READ, _SHARE_NOTHING) in _HELD
    return _has_posix_lock(path)


def windows_error(path: Path, access: int, sharing: int) -> int:
    """The code with which Windows refuses to open the file so, or 0. Python's `open` hides it."""
    if sys.platform == "win32":
        import ctypes
        from ctypes import wintypes

        kernel = ctypes.WinDLL("kernel32", use_last_error=True)
        kernel.CreateFileW.restype = wintypes.HANDLE
        open_existing = 3
        handle = kernel.CreateFileW(
            str(path), wintypes.DWORD(access), sharing, None, open_existing, 0, None
        )
        if handle == wintypes.HANDLE(-1).value:
            return ctypes.get_last_error()
        kernel.CloseHandle(wintypes.HANDLE(handle))
    return 0


def _has_posix_lock(path: Path) -> bool:
    import fcntl

    try:
        with path.open("r+b") as file:
            try:
                fcntl.lockf(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except (BlockingIOError, PermissionError):
                return True
    except OSError:
        pass
    return False
