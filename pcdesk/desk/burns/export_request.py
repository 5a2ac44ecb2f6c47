"""Which file of a burn is asked for, and what came of writing it. This compiles nothing."""

from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from pcdesk.engine.caveat import Caveat
from pcdesk.formats.writing.frame_choice import DEFAULT_FRAME


@dataclass(frozen=True, slots=True, kw_only=True)
class ExportRequest:
    kind: str  # "opm", "oem" or "ocm"
    path: Path  # with `for_sds`, the folder
    adopted: bool = False  # the file is of the adopted burn, and not of a trial
    for_sds: bool = False  # an OEM under the name that 19 SDS asks for
    tracss: bool = False
    frame: str = DEFAULT_FRAME
    catalogue_number: str = ""


class Exported(NamedTuple):
    path: Path
    caveats: tuple[Caveat, ...]
