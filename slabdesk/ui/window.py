"""The main window, and the places where other parts of the program attach to it."""

from importlib import import_module
from pathlib import Path

from PySide6.QtCore import QSettings, Qt, Signal
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QDockWidget, QMainWindow, QSplitter, QTabWidget, QWidget

from slabdesk.model.plan import Material, Plan, Slab
from slabdesk.ui import messages
from slabdesk.ui.actions import Action, Actions
from slabdesk.ui.analysis import Analysis
from slabdesk.ui.canvas import PlanCanvas
from slabdesk.ui.document import Document


class MainWindow(QMainWindow):
    closing = Signal()

    def __init__(self, folder: Path) -> None:
        super().__init__()
        self.settings = QSettings(str(folder / "settings.ini"), QSettings.Format.IniFormat)
        self.document = Document(Plan(material=Material(30e6, 0.2), slab=Slab(0.25)), self)
        self.analysis = Analysis(self.document, self)
        self.canvas = PlanCanvas(self.document)
        self.commands = Actions(self)
        self.tabs = QTabWidget()
        self.plan_area = QSplitter()
        self.plan_area.addWidget(self.canvas)
        self.tabs.addTab(self.plan_area, "Plan")
        self.setCentralWidget(self.tabs)
        self.results_bar = self.addToolBar("Results")
        for signal in (self.document.changed, self.document.selection_changed, self.analysis.state_changed):
            signal.connect(self.commands.refresh)
        for part in ("results", "methods", "importing"):
            if (Path(__file__).parent / part / "__init__.py").exists():
                import_module(f"slabdesk.ui.{part}").install(self)
        self.resize(1366, 768)

    def add_action(self, action: Action) -> QAction:
        return self.commands.add(action)

    def add_dock(
        self, name: str, title: str, widget: QWidget, area: str = "bottom", *, visible: bool = True
    ) -> QDockWidget:
        dock = QDockWidget(title, self)
        dock.setObjectName(name)
        dock.setWidget(widget)
        self.addDockWidget(getattr(Qt.DockWidgetArea, f"{area.title()}DockWidgetArea"), dock)
        dock.setVisible(visible)
        return dock

    def add_tab(self, title: str, widget: QWidget) -> None:
        self.tabs.addTab(widget, title)

    def say(self, text: str) -> None:
        self.statusBar().showMessage(text, 6000)

    def show_error(self, title: str, text: str) -> None:
        messages.show_error(self, title, text)

    def report_crash(self, error: BaseException) -> None:
        raise error

    def closeEvent(self, event) -> None:
        self.analysis.close()
        self.closing.emit()
