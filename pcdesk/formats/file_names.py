"""The names that a file can have. Windows allows the fewest."""

import re
from pathlib import PurePath, PureWindowsPath

from pcdesk.engine.errors import UserFacingError

_FORBIDDEN = re.compile(r'[<>:"/\\|?*\x00-\x1f]')
_DEVICE = re.compile(r"(con|prn|aux|nul|(com|lpt)[0-9¹²³]) *(\.|$)", re.IGNORECASE)
_LONGEST_STEM_BYTES = 120  # Windows limits a whole path to 260 characters


def proposed_name(stem: str, suffix: str = "") -> str:
    """A name that every system takes, so that the file can also be sent on."""
    words = "-".join(_FORBIDDEN.sub(" ", stem).split())
    short = words.encode()[:_LONGEST_STEM_BYTES].decode(errors="ignore").strip(".") or "file"
    return f"{'_' if _DEVICE.match(short) else ''}{short}{suffix}"


def check_name(path: PurePath) -> None:
    """Windows would take what follows a colon for a hidden stream of another file."""
    if isinstance(path, PureWindowsPath):
        for part in path.parts[bool(path.anchor) :]:
            if found := _FORBIDDEN.search(part):
                raise UserFacingError(
                    f"{path}: Windows does not allow {found[0]!r} in a name. Choose another name."
                )
