"""The main window: the side bar and the pages. Pages know it as a `Shell`."""

from contextlib import suppress
from html import escape
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, NamedTuple, cast

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QApplication, QLineEdit, QMainWindow, QStackedWidget

from gasdesk.base import clock
from gasdesk.base.jsontext import JsonMapping, JsonObject
from gasdesk.base.problems import Refused
from gasdesk.base.words import Joined, Text, tr
from gasdesk.services.workspace import Workspace
from gasdesk.store.database import Removed
from gasdesk.ui import drops, errands, menus, routes
from gasdesk.ui.appearance import SMALLEST_WINDOW
from gasdesk.ui.background import after_reading, mark_bills
from gasdesk.ui.chosen_home import ChosenHome, likely_side
from gasdesk.ui.kit.jobs import Progress
from gasdesk.ui.kit.layouts import boxed, chain_tabs, line
from gasdesk.ui.kit.theme import dress, icon
from gasdesk.ui.kit.widgets import Action, guarded, tell
from gasdesk.ui.page import Page
from gasdesk.ui.shell import IN_A_MENU, LISTED_UNDER, PAGES, SIDES, PageName, Side, Undo
from gasdesk.ui.side_bar import SideBar

if TYPE_CHECKING:
    from gasdesk.ui.pages.bill.page import BillPage

KEEP_AFTER_MS = 1500
TOAST_MS = 12_000


class _Done(NamedTuple):
    text: str
    undo: Undo
    page: PageName


class Window(QMainWindow):
    """It shows before any page is built; `start` builds the first."""

    def __init__(self, workspace: Workspace, *, remember: bool = True) -> None:
        super().__init__()
        self.workspace, self._remember = workspace, remember
        self.setWindowTitle("gasdesk")
        self.setWindowIcon(icon("gasdesk"))
        self.setAcceptDrops(True)
        self.setMinimumSize(*SMALLEST_WINDOW)
        self._undo: list[_Done] = []
        self._latest: _Done | None = None
        """The last of them, unless something else was done after it."""
        self._example: tuple[TemporaryDirectory[str], Workspace, JsonObject] | None = None
        """Its folder, and the user's own data and typing to go back to."""
        self._keeper = QTimer(self, singleShot=True, interval=KEEP_AFTER_MS)
        self._keeper.timeout.connect(self.keep_typing)
        self._toast_timer = QTimer(self, singleShot=True, interval=TOAST_MS)
        self._toast_timer.timeout.connect(lambda: self.toast.hide())
        self.pages: dict[PageName, Page] = {}
        self._states: JsonObject = workspace.settings.get("pages", {})
        self.shown: PageName = "bill"
        self._take_place_from_states()
        self._build()
        dress(self)

    def _take_place_from_states(self) -> None:
        """The side is the one that the user last chose. Until she has, her data decides."""
        self.home = ChosenHome(self.workspace, self._states.get("chosen_home"))
        chosen = self._states.get("side")
        self.side: Side = chosen if chosen in ("home", "firm") else likely_side(self.workspace)

    def _build(self) -> None:
        self._marks_told: int | None = None
        """A bookmark among the marks on stale bills. The user has been told of those up to it."""
        self.side_bar, self.stack = SideBar(), QStackedWidget()
        self.side_bar.show_place(self.side, "bill")
        self.side_bar.side_chosen.connect(self.show_side)
        self.side_bar.page_chosen.connect(self.show_page)
        self.side_bar.homes.changed.connect(self._home_was_chosen)
        self.toast = self.side_bar.toast
        self.setCentralWidget(boxed(line(self.side_bar, self.stack, gap=0)))
        if self.in_example:
            self.side_bar.example.say(
                tr("A made-up firm. Nothing here is kept."), (tr("Back to my data"), self.leave_example)
            )
        self.setMenuBar(menus.menu_bar(self))

    def start(self, request: JsonMapping | None = None) -> None:
        self.show_page(self._first_page() if request is None else "bill")
        if request is not None:
            self.bill.load(request)

    def _first_page(self) -> PageName:
        """A household that has a home starts there. Anyone else goes on where she stopped."""
        with suppress(Refused):
            if self.side == "home" and self.home.key:
                return "home"
        last = self._states.get("shown")
        return next((name for name in PAGES if name == last and self._has_page(name)), "bill")

    def _has_page(self, name: PageName) -> bool:
        return LISTED_UNDER.get(name, name) in SIDES[self.side] or IN_A_MENU.get(name) == self.side

    @property
    def bill(self) -> "BillPage":
        return cast("BillPage", self.page("bill"))

    calculation = bill

    def _state_of(self, name: str) -> JsonObject:
        state = self._states.get(name)
        return state if isinstance(state, dict) else {}

    def stop_jobs(self) -> None:
        for page in self.pages.values():
            page.stop()

    def rebuild(self, *, restored: bool = False) -> None:
        """In another language or on `restored` data, with everything that was typed."""
        shown = self.shown
        if restored:
            self.home = ChosenHome(self.workspace, self.home.wanted)
        self.keep_typing()
        self.stop_jobs()
        self.pages, self._undo = {}, []
        self._build()
        self.show_page(shown)

    @property
    def in_example(self) -> bool:
        return self._example is not None

    def _switch(self, workspace: Workspace, states: JsonObject, page: PageName) -> None:
        self.workspace, self._states, self.pages, self._undo = workspace, states, {}, []
        self._take_place_from_states()
        self._build()
        self.show_page(page)

    def show_example_firm(self) -> None:
        """In a folder of its own, which goes when the user leaves it."""
        from gasdesk.services import example_firm

        if not self._example:
            self.keep_typing()
            self.stop_jobs()
            folder = TemporaryDirectory(prefix="gasdesk-example-", ignore_cleanup_errors=True)
            example_firm.fill(workspace := Workspace(Path(folder.name)), clock.today())
            self._example = folder, self.workspace, self._states
            self._switch(workspace, {}, "run")

    def leave_example(self) -> None:
        if self._example:
            (folder, workspace, states), self._example = self._example, None
            self._keeper.stop()
            self.stop_jobs()
            self.workspace.close()
            folder.cleanup()
            self._switch(workspace, states, "run")

    def page(self, name: PageName) -> Page:
        if name not in self.pages:
            self.pages[name] = page = routes.page_class(name)(self)
            page.restore(self._state_of(name))
            page.typed.connect(self._keeper.start)
            self.stack.addWidget(page)
        return self.pages[name]

    @property
    def current(self) -> Page:
        return self.page(self.shown)

    def show_page(self, name: PageName) -> None:
        """A page of the other side takes the window to that side."""
        if not self._has_page(name):
            self._take_side("firm" if self.side == "home" else "home")
        self.shown = name
        self.side_bar.show_place(self.side, name)
        self.stack.setCurrentWidget(self.page(name))
        self._refresh()
        chain_tabs(self)

    def show_side(self, side: Side) -> None:
        """Go to that side's first page."""
        self._take_side(side)
        self.show_page(SIDES[side][0])

    def _take_side(self, side: Side) -> None:
        self.side = self._states["side"] = side
        self.toast.hide()
        self.setMenuBar(menus.menu_bar(self))
        self._keeper.start()

    def choose_home(self, key: int) -> None:
        """The pages show it from their next refresh."""
        self.home.wanted = self._states["chosen_home"] = key

    def _home_was_chosen(self) -> None:
        self.choose_home(self.side_bar.homes.value())
        guarded(self, self.current.refresh)()

    def ask(self, errand: errands.Errand) -> None:
        if isinstance(errand, errands.PageErrand):
            self.show_page(routes.PAGE_OF[type(errand)])
            self.current.take(errand)
        else:
            routes.open_dialog(self, errand)

    def _refresh(self) -> None:
        if self._marks_told is None and self.shown != "bill":
            self._newly_marked()  # The calculator does not open the database, so the count starts here.
        with suppress(Refused):  # A page that needs the database says what is wrong with it.
            names = self.home.listed() if self.side == "home" else {}
            self.side_bar.show_homes(names, self.home.key if names else None)
        guarded(self, self.current.refresh)()

    def keep_typing(self) -> None:
        """Where the folder cannot be written, the calculator goes on without remembering."""
        self._keeper.stop()
        self._states |= {name: state for name, page in self.pages.items() if (state := page.state())}
        self._states["shown"] = self.shown
        if self._remember:
            with suppress(Refused):
                self.workspace.settings.update(pages=self._states)

    def done(self, text: str, undo: Undo | None = None, stale_bills: str = "") -> None:
        """Say that something was done, with a way back if there is one."""
        self._latest = _Done(text, undo, self.shown) if undo else None
        actions: list[Action] = []
        if self._latest:
            self._undo.append(self._latest)
            actions.append((tr("Undo"), self.undo))
        if stale_bills:
            actions.append((tr("Review…"), lambda: self.ask(errands.CorrectBills())))
        self.toast.say(Joined(text, stale_bills), *actions)
        self.toast.setToolTip("")
        self._toast_timer.start()

    def advise(self, text: Text, action: Action) -> None:
        """Suggest something. It stays until something else is said."""
        self._toast_timer.stop()
        self.toast.say(text, action)

    def saved(self, path: Path) -> None:
        self.done(tr("Saved: {path}", path=path.name))
        self.toast.setToolTip(escape(str(path)))

    def undo_anything(self) -> None:
        """What was done elsewhere, or before something that cannot be undone, is named first."""
        if self.current.undo():
            return
        if not self._undo:
            self.done(tr("There is nothing to undo."))
        elif (last := self._undo[-1]) is self._latest and last.page == self.shown:
            self.undo()
        else:
            text = tr("The last thing that can be undone was on the page {page}:", page=PAGES[last.page])
            tell(self, f"{text}\n{last.text}", (tr("Undo"), self.undo))

    def undo(self) -> None:
        if self._undo:
            (last := self._undo[-1]).undo()
            self._undo.remove(last)
            self.data_changed(tr("Undone: {what}", what=last.text))

    def data_changed(self, text: str = "", undo: Undo | None = None) -> None:
        """Show the data as it now is, and say what was done and how many saved bills that has made stale."""
        if self._marks_told is not None:
            with suppress(Refused):
                if mark_bills(self, then=lambda: self._show_change(text, undo)):
                    return
        self._show_change(text, undo)

    def _show_change(self, text: str, undo: Undo | None) -> None:
        stale_bills = self._newly_marked()
        if self.shown != "bill" and "bill" in self.pages:
            guarded(self, self.bill.refresh)()
        self._refresh()
        self._latest = None
        if text or stale_bills:
            self.done(text, undo, stale_bills)
        else:
            self.toast.hide()

    def _newly_marked(self) -> str:
        """Say how many bills have been marked since that was last said, or nothing if none has."""
        from gasdesk.store.marks import MarkStore

        store, told = MarkStore(self.workspace.database), self._marks_told
        with suppress(Refused):
            self._marks_told = store.latest()
            if told is not None and told < self._marks_told:
                from gasdesk.report.account import marked_text

                return str(marked_text(*store.made_since(told)))
        return ""

    def deleted(self, removed: Removed) -> None:
        self.data_changed(tr("Deleted."), lambda: self.workspace.database.put_back(removed))

    def preview_page(self) -> None:
        from gasdesk.services.printing import pdf_of

        if document := self.current.document():
            self.ask(errands.ShowPdf(document.title, pdf_of(self.workspace, document)))
        else:
            self.done(tr("There is nothing to print here yet."))

    def import_table(self) -> None:
        from gasdesk.ui.kit import files

        if path := files.to_open(self, "table"):
            self._open_dropped([path])

    def find_in_page(self) -> None:
        for box in (box for box in self.current.findChildren(QLineEdit, "search") if box.isVisible()):
            box.setFocus()
            box.selectAll()

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if drops.files_in(event.mimeData()) or drops.is_an_attachment(event.mimeData()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        if paths := drops.files_in(event.mimeData()):
            guarded(self, lambda: self._open_dropped(paths))()
        else:
            tell(self, tr("Save the attachment from your e-mail to the disk first. Then drop that file here."))

    def _open_dropped(self, paths: list[Path]) -> None:
        def show_on(page: PageName) -> None:
            self.show_page(page)
            self.current.take_file(paths[0])

        shown, side = self.shown, self.side
        if drops.are_invoices(paths, shown):
            self.ask(errands.ReadInvoices(paths))
        else:
            after_reading(self, paths[0], lambda: drops.page_for(paths, shown, side), show_on)

    def come_forward(self, paths: list[Path]) -> None:
        """Answer a start of the program, with the files that it was asked to open."""
        self.setWindowState(self.windowState() & ~Qt.WindowState.WindowMinimized)
        self.raise_()
        self.activateWindow()
        if paths and (dialog := QApplication.activeModalWidget()):
            tell(dialog, tr("Finish what is open here first. Then open the file again."))
        elif paths:
            self.show_page("bill" if self.shown == "tariffs" else self.shown)  # There, a PDF would be a price table.
            guarded(self, lambda: self._open_dropped(paths))()

    def closeEvent(self, event: QCloseEvent) -> None:
        for progress in self.findChildren(Progress):
            progress.stop()
        self.leave_example()
        self.keep_typing()
        self.stop_jobs()
        with suppress(Refused):
            self.workspace.database.back_up_changes()
        super().closeEvent(event)
