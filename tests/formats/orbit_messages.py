from pcdesk.formats.files import walk
from pcdesk.formats.read import read_source


def read_opm(path):
    [source] = walk([path])
    return read_source(source).orbit
