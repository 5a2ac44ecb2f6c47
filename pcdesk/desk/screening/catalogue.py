"""The newest element set of each object in some files."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from pathlib import Path

from pcdesk.desk.screening.prescreening import stamped_files
from pcdesk.formats.elements.element_set import ElementSet
from pcdesk.formats.elements.flight import NoEphemeris
from pcdesk.formats.errors import InputError
from pcdesk.formats.files import Source, walk
from pcdesk.formats.read import read_source, sniff
from pcdesk.store.problems import FileProblem


@dataclass(slots=True)
class Catalogue:
    sets: dict[str, tuple[str, ElementSet]] = field(default_factory=dict)  # with the file's name
    problems: list[FileProblem] = field(default_factory=list)
    _read: set[str] = field(default_factory=set)

    def add(self, source: Source) -> None:
        """A file that is here already costs nothing."""
        if source.sha256 in self._read:
            return
        self._read.add(source.sha256)
        contents = read_source(source)
        errors = (error for error in contents.errors if not isinstance(error, NoEphemeris))
        self.problems += map(FileProblem.of, errors)
        for elements in contents.element_sets:
            known = self.sets.get(elements.designator)
            if known is None or known[1].epoch < elements.epoch:
                self.sets[elements.designator] = source.name, elements


def loaded_catalogue(paths: Sequence[str]) -> Catalogue:
    """The element sets under the paths. They are read again only when a file has changed."""
    return _loaded(stamped_files(paths))


@lru_cache(maxsize=1)
def _loaded(files: tuple[tuple[Path, object], ...]) -> Catalogue:
    catalogue = Catalogue()
    for source in walk(path for path, _ in files):
        if isinstance(source, InputError):
            catalogue.problems.append(FileProblem.of(source))
        elif (kind := sniff(source)) == "elements":
            catalogue.add(source)
        elif kind != "oem":  # such as the error page of a download
            catalogue.problems.append(FileProblem(source.name, None, "it holds no element sets"))
    return catalogue
