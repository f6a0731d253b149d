"""Contours under the plan in a view, with their legend and the value at the cursor."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np
from PySide6.QtCore import QObject, QRectF, QTimer, Signal
from PySide6.QtGui import QPainter, QRegion
from PySide6.QtWidgets import QGraphicsItem, QStyleOptionGraphicsItem, QWidget

from slabdesk.figures.sheet import Sheet, translucent
from slabdesk.model.base import Point
from slabdesk.ui.results.figure_view import theme_of
from slabdesk.ui.results.runner import Runner
from slabdesk.ui.results.session import Session
from slabdesk.ui.viewport import Viewport

if TYPE_CHECKING:
    from slabdesk.results.context import Context
    from slabdesk.ui.results.pictures import Picture, Tile

#: Milliseconds of rest after a pan or zoom before the picture is made again.
_REST = 70


class Underneath(QGraphicsItem):
    """Calls ``draw`` with a painter in screen pixels, at some depth among a view's items."""

    def __init__(self, view: Viewport, depth: float, draw: Callable[[QPainter], None]) -> None:
        super().__init__()
        self._view, self._draw, self._box = view, draw, view.view_box.viewRect()
        view.view_box.addItem(self, ignoreBounds=True)
        self.setZValue(depth)  # the view box lifts what it is given
        view.view_box.sigRangeChanged.connect(self._cover_view)

    def _cover_view(self) -> None:
        self.prepareGeometryChange()
        self._box = self._view.view_box.viewRect()

    def boundingRect(self) -> QRectF:
        return self._box

    def paint(self, painter: QPainter, option: QStyleOptionGraphicsItem, widget: QWidget | None = None) -> None:
        painter.resetTransform()
        self._draw(painter)


class ContourLayer(QObject):
    """``source`` gives what to show. The view must call ``paint_over`` when it has drawn the plan."""

    #: A better picture has arrived.
    redrawn = Signal()

    def __init__(self, view: Viewport, session: Session, source: Callable[[], "Context | None"]) -> None:
        super().__init__(view)
        self.picture: Picture | None = None
        #: The place under the cursor, and what is read there.
        self.reading: tuple[Point, str] | None = None
        self.shows_bays = False
        self._view, self._session, self._source = view, session, source
        self._asked: tuple[object, ...] | None = None
        self._shown: tuple[object, ...] | None = None
        self._error = ""
        self._runner, self._reader = Runner(self), Runner(self)
        self._runner.failed.connect(self._fail)
        self._runner.finished.connect(view.viewport().update)
        self._rest = QTimer(self, singleShot=True, interval=_REST)
        self._rest.timeout.connect(self._start)
        self._item = Underneath(view, -50, self._paint_bands)
        view.view_box.sigRangeChanged.connect(self._moved)
        session.changed.connect(self.refresh)

    @property
    def busy(self) -> bool:
        return self._runner.busy or self._rest.isActive()

    def refresh(self) -> None:
        """Draw again if anything that the picture depends on has changed."""
        if self._wanted() != self._asked:
            self._start()

    def _wanted(self) -> tuple[object, ...] | None:
        if not self._session.view.contours or (context := self._source()) is None:
            return None
        # A drag that outdates the results gets rough pictures; they are sharpened when it ends.
        hurried = self._session.document.is_dragging and self._session.analysis.is_live
        hurried = hurried and (context.outdated or context.study.solution.accuracy == "draft")
        look = (context.units, context.plan.probes, theme_of(self._view), self.shows_bays)
        return context.study, context.view, *look, hurried

    def _moved(self) -> None:
        if self._asked:
            self._rest.start()

    def _start(self) -> None:
        self._rest.stop()
        before, self._asked, self._error = self._asked, self._wanted(), ""
        self._view.viewport().update()
        if (wanted := self._asked) is None or (context := self._source()) is None:
            self._runner.cancel()
            self.picture = self.reading = None
            return
        view, bays, hurried = self._view, self.shows_bays, bool(wanted[-1])
        frame = view.extent, view.pixel, view.devicePixelRatioF(), theme_of(view)

        def job(cancelled: Callable[[], bool]) -> Iterator["Picture"]:
            from slabdesk.ui.results.pictures import Frame, pictures

            return pictures(replace(context, cancelled=cancelled), Frame(*frame), hurried, bays)

        follows = before is not None and before[1] == wanted[1] and context.view.envelope == "none"
        self._runner.start(job, lambda picture: self._take(picture, wanted), patient=follows and hurried)

    def _take(self, picture: "Picture", wanted: tuple[object, ...]) -> None:
        if self.picture and self._shown and wanted[:-1] == self._shown[:-1]:  # only the view has moved
            marks, backdrop = picture.marks or self.picture.marks, picture.backdrop or self.picture.backdrop
            picture = picture._replace(marks=marks, backdrop=backdrop)
        self.picture, self._shown = picture, wanted
        self.read_at(self.reading[0] if self.reading else None)
        self._view.viewport().update()
        self.redrawn.emit()

    def _fail(self, message: str) -> None:
        self.picture, self.reading, self._error = None, None, message

    def read_at(self, point: Point | None) -> None:
        """Show the exact value at a point; None when the cursor has left."""
        if point is None or self.picture is None or self._session.document.is_dragging:
            self._reader.cancel()
            self._show_reading(None)
            return
        surface = self.picture.surface

        def read(_cancelled: Callable[[], bool]) -> Iterator[tuple[Point, str]]:
            points, field = np.array([point]), surface.field
            value = float(surface.loading.values(field, points)[0])
            text = surface.context.units.format(field.quantity, value, 3 * (abs(value) > 1e-9))
            if field.singular and not surface.context.floor.clear(points)[0]:
                text += ", beside a singular point"
            yield point, text if np.isfinite(value) else ""

        self._reader.start(read, self._show_reading, patient=True)

    def _show_reading(self, reading: tuple[Point, str] | None) -> None:
        if reading != self.reading:
            self.reading = reading
            self._view.viewport().update()

    def _place(self, tile: "Tile") -> QRectF:
        left, bottom, right, top = tile.frame.window
        return QRectF(self._view.to_screen((left, top)), self._view.to_screen((right, bottom)))

    def _is_outdated(self) -> bool:
        return self.picture is not None and self._session.as_of_now(self.picture.surface.context).outdated

    def _paint_bands(self, painter: QPainter) -> None:
        if self.picture is None:
            return
        following = self._session.document.is_dragging and self._session.analysis.is_live
        painter.setOpacity(1.0 if not self._is_outdated() else 0.85 if following else 0.3)
        place = self._place(self.picture.bands)
        painter.drawImage(place, self.picture.bands.image)
        if self.picture.backdrop and not place.adjusted(-1, -1, 1, 1).contains(QRectF(self._view.rect())):
            painter.setClipRegion(QRegion(self._view.rect()) - QRegion(place.toRect()))
            painter.drawImage(self._place(self.picture.backdrop), self.picture.backdrop.image)

    def paint_over(self, painter: QPainter) -> None:
        if self._asked is None:
            return
        sheet, view = Sheet(painter, theme_of(self._view)), self._view
        if (picture := self.picture) is None:
            self._paint_heading(sheet, [(self._error, True)] if self._error else [("Drawing contours…", False)])
            return
        context, outdated = picture.surface.context, self._is_outdated()
        if picture.marks and not outdated and abs(picture.marks.frame.pixel / view.pixel - 1) < 1e-3:
            painter.drawImage(self._place(picture.marks).topLeft().toPoint(), picture.marks.image)
        self._paint_legend(sheet, picture)
        lines = [(f"{picture.surface.field.label(context.units)}: {picture.surface.loading.label}", False)]
        if warning := replace(context, outdated=outdated).warning(picture.surface.loading):
            lines.append((warning, True))
        elif self._shown and self._shown[1] != self._asked[1] and self._runner.busy:
            lines.append(("Working on the next picture…", False))
        self._paint_heading(sheet, lines)
        if self.reading and self.reading[1]:
            spot, text = view.to_screen(self.reading[0]), self.reading[1] + " (outdated)" * outdated
            width = sheet.width(text, bold=True) + 10
            box = QRectF(min(spot.x() + 12, view.width() - width), max(0.0, spot.y() - 26), width, 18)
            sheet.box(box, translucent(sheet.theme.paper, 0.92), sheet.theme.shade)
            sheet.text(box.left() + 5, box.center().y(), text, bold=True)

    def _paint_heading(self, sheet: Sheet, lines: list[tuple[str, bool]]) -> None:
        top = 4.0
        for text, alert in lines:
            for line in sheet.wrapped(text, self._view.width() - 110, 12, True)[:3]:
                sheet.box(QRectF(4, top, sheet.width(line, 12, True) + 10, 19), translucent(sheet.theme.paper, 0.88))
                sheet.text(9, top + 9.5, line, size=12, bold=True, colour=sheet.theme.alert if alert else None)
                top += 19

    def _paint_legend(self, sheet: Sheet, picture: "Picture") -> None:
        from slabdesk.figures.contour_drawing import draw_colour_bar

        height = min(self._view.height() - 40, 16 * len(picture.colours) + 28)
        box = QRectF(self._view.width() - 68, 8, 66, height)
        sheet.box(box.adjusted(-6, -4, 0, 4), translucent(sheet.theme.paper, 0.88))
        unit = picture.surface.context.units.label(picture.surface.field.quantity)
        draw_colour_bar(sheet, box, picture.levels, picture.colours, unit)
