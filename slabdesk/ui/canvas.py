"""The plan's view: pan and zoom, with the mouse and keyboard passed to the tool in hand."""

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF, Signal

from slabdesk.model.base import Point
from slabdesk.ui import theme
from slabdesk.ui.document import Document


class PlanCanvas(pg.GraphicsView):
    cursor_moved = Signal(float, float)
    cursor_left = Signal()
    clicked = Signal(float, float)
    theme_changed = Signal()

    def __init__(self, document: Document) -> None:
        super().__init__(background=theme.colours().paper)
        self.document = document
        self.view_box = pg.ViewBox(lockAspect=True, enableMenu=False, defaultPadding=0)
        self.view_box.disableAutoRange()
        self.setCentralItem(self.view_box)
        self._painters = []
        self.view_box.setRange(QRectF(-2, -2, 40, 30))

    @property
    def pixel(self) -> float:
        return self.view_box.viewRect().width() / max(1, self.view_box.width())

    def to_screen(self, point: Point) -> QPointF:
        return self.view_box.mapViewToScene(QPointF(*point))

    def zoom_to(self, bounds) -> None:
        x0, y0, x1, y1 = bounds if len(bounds) == 4 else (bounds[0] - 3, bounds[1] - 3, bounds[0] + 3, bounds[1] + 3)
        self.view_box.setRange(xRange=(x0, x1), yRange=(y0, y1), padding=0.08)

    def zoom_to_fit(self) -> None:
        points = [(v.x, v.y) for v in self.document.plan.slab.outline] or [(0, 0), (30, 20)]
        self.zoom_to((*np.min(points, 0), *np.max(points, 0)))

    def add_painter(self, paint) -> None:
        self._painters.append(paint)

    def drawForeground(self, painter, rect) -> None:
        for paint in self._painters:
            painter.save()
            paint(painter)
            painter.restore()

    def set_extra_snaps(self, key, points, segments) -> None:
        pass

    def pick_points(self, prompts, done) -> None:
        pass
