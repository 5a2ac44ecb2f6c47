"""How a file says that its path is a trial, where its format has no keyword for that."""

import re

from pcdesk.engine.caveat import Caveat
from pcdesk.engine.ephemeris.table import Ephemeris

TRIAL_PATH = Caveat(
    "trajectory-trial",
    "The trajectory is a trial: the object may fly another path, with another risk.",
    doubt=True,
)
# The second form is the only mark that earlier releases wrote.
_COMMENT = re.compile(r"^COMMENT (The trajectory is a trial:|Trial burn:)", re.M)
_SPECIAL_NAME = re.compile(r"MEME_[^/\\]*_\d+_Special(?![a-z])[^/\\]*$", re.I)


def is_trial(ephemeris: Ephemeris) -> bool:
    return any(caveat.code == TRIAL_PATH.code for caveat in ephemeris.caveats)


def trial_comments(ephemeris: Ephemeris) -> list[str]:
    return [TRIAL_PATH.text] if is_trial(ephemeris) else []


def is_marked_trial(file_name: str, head: str) -> bool:
    """By pcdesk's comment, or by the word Special in a name of 19 SDS's pattern."""
    return bool(_SPECIAL_NAME.search(file_name) or _COMMENT.search(head))
