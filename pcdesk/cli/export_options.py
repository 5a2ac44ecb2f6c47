"""The flags of the commands that write orbits for other programs."""

import argparse
from dataclasses import fields, replace

from pcdesk.formats.ocm.contact import Contact
from pcdesk.formats.writing.frame_choice import WRITTEN_FRAMES

_CONTACT_FIELDS = [field.name for field in fields(Contact)]


def add_export_options(parser: argparse.ArgumentParser, frame_help: str) -> None:
    parser.add_argument("--frame", type=str.upper, choices=WRITTEN_FRAMES, help=frame_help)
    ocm = parser.add_argument_group("an OCM; the contact is by default that of the settings")
    ocm.add_argument("--tracss", action="store_true", help="follow TraCSS's profile")
    ocm.add_argument("--catalogue-number", default="", metavar="N", help="if the input has none")
    for name in _CONTACT_FIELDS:
        ocm.add_argument(f"--{name}", metavar="TEXT")


def contact_of(args: argparse.Namespace, stored: Contact) -> Contact:
    given = {name: getattr(args, name) for name in _CONTACT_FIELDS}
    return replace(stored, **{name: text for name, text in given.items() if text is not None})
