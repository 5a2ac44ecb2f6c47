"""Who sends an OCM."""

from dataclasses import asdict, dataclass

from pcdesk.engine.errors import require
from pcdesk.formats.writing.strict_kvn import value_text


@dataclass(frozen=True, slots=True, kw_only=True)
class Contact:
    originator: str = ""
    phone: str = ""
    email: str = ""
    address: str = ""
    operator: str = ""
    owner: str = ""
    country: str = ""

    def require_whole(self) -> None:
        """TraCSS wants every field."""
        missing = [name for name, text in asdict(self).items() if not value_text(text)]
        require(
            not missing,
            f"TraCSS's profile needs your {', '.join(missing)}. Enter them in the window, under "
            f"Settings, Contact, or give {' '.join(f'--{name}' for name in missing)}.",
        )
