"""Writing a file as the library does."""

from __future__ import annotations

import errno
import os
import shutil
from pathlib import Path

from ._library import FileError


def _replace(path: Path, content: bytes) -> None:
    if path.exists() and not path.is_file():
        path.write_bytes(content)
        return
    if path.exists() and not os.access(path, os.W_OK):
        raise PermissionError(errno.EACCES, os.strerror(errno.EACCES))
    temporary = path.with_name(f".dyhel-{os.getpid()}.tmp")
    try:
        temporary.write_bytes(content)
        if path.exists():
            shutil.copymode(path, temporary)
        temporary.replace(path)
    finally:
        temporary.unlink(missing_ok=True)


def check_writable(path: Path) -> None:
    """Tells before the work whether its result can be written."""
    place = path if path.exists() else path.resolve().parent
    cause = errno.EISDIR if path.is_dir() else errno.EACCES if place.exists() else errno.ENOENT
    if path.is_dir() or not os.access(place, os.W_OK):
        raise FileError(f"cannot write {path}: {os.strerror(cause)}")


def write_whole(path: Path, content: bytes) -> None:
    """An earlier file stays whole until the new one is, and its permissions hold. A pipe or a
    device is not replaced."""
    try:
        _replace(path.resolve(), content)
    except OSError as failure:
        raise FileError(f"cannot write {path}: {failure.strerror}") from None
