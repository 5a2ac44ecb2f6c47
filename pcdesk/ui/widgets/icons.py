"""Line icons, drawn in the colour of the theme."""

from PySide6.QtCore import QByteArray, Qt
from PySide6.QtGui import QIcon, QPainter, QPixmap
from PySide6.QtSvg import QSvgRenderer

_SIZE_PX = 64
# SVG paths on a square of 16.
_PATHS = {
    "folder": "M1.5 3h4.5l1.5 2h7v8h-13z",
    "page": "M3.5 1.5h6l3 3v10h-9zM9.5 1.5v3h3M5.5 8.5h5M5.5 11.5h5",
    "list": "M5.5 3.5h9M5.5 8h9M5.5 12.5h9M1.5 3.5h1M1.5 8h1M1.5 12.5h1",
    "burn": "M1.5 13.5h5q5 0 7.5-10M10.5 4.5l3.5-1.5l1 3.6M10 13.5h1M13.5 13.5h1",
    "samples": "M2 2v12h12M5.5 10.5h.4M7 6.5h.4M9.5 9.5h.4M11 4.5h.4M13 8h.4",
    "pen": "M2 14l1-4l8-8l3 3l-8 8zM9.5 3.5l3 3",
    "sliders": "M1.5 4.5h13M1.5 11.5h13M5.5 2v5M10.5 9v5",
    "replay": "M2.3 5.5a6.2 6.2 0 1 1-.4 4M2 2v3.7h3.7M8 5v3.5l2.5 1.5",
    "help": "M8 1.5a6.5 6.5 0 1 0 .01 0M6 6.3a2 2 0 1 1 2.8 1.8q-.8 .4-.8 1.4M8 11.7v.1",
}


def line_icon(name: str, colour: str) -> QIcon:
    drawing = (
        f'<svg viewBox="0 0 16 16"><path d="{_PATHS[name]}" fill="none" stroke="{colour}" '
        'stroke-width="1.3" stroke-linecap="round" stroke-linejoin="round"/></svg>'
    )
    pixmap = QPixmap(_SIZE_PX, _SIZE_PX)
    pixmap.fill(Qt.GlobalColor.transparent)
    with QPainter(pixmap) as painter:
        QSvgRenderer(QByteArray(drawing.encode())).render(painter)
    return QIcon(pixmap)
