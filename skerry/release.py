"""Tells one Skerry from another, even under the same version number."""

import hashlib
from functools import cache
from pathlib import Path

VERSION = "0.1.0"


@cache
def release() -> str:
    digest = hashlib.sha256()
    for path in sorted(Path(__file__).parent.rglob("*.py"), key=Path.as_posix):
        digest.update(path.read_bytes().replace(b"\r\n", b"\n"))
    return f"{VERSION}+{digest.hexdigest()[:10]}"
