"""Backups, and what to do about a database that cannot be used."""

from contextlib import suppress
from functools import partial
from pathlib import Path

from gasdesk.base import clock
from gasdesk.base.problems import Refused
from gasdesk.base.words import Joined, tr
from gasdesk.services import safekeeping
from gasdesk.services.accounts.books import summaries
from gasdesk.store import backup
from gasdesk.store.database import Damaged
from gasdesk.store.documents import DocumentStore
from gasdesk.store.summaries import SummaryStore
from gasdesk.ui.background import SETTLED_AT_ONCE, with_summaries
from gasdesk.ui.kit import files
from gasdesk.ui.kit.widgets import Action, guarded, tell
from gasdesk.ui.shell import Frame


def back_up(window: Frame) -> None:
    if path := files.to_save(window.window(), "backup", f"gasdesk-{clock.today()}"):
        window.keep_typing()
        safekeeping.back_up(window.workspace, path)
        window.saved(path)


def _restore(window: Frame, path: Path) -> None:
    window.stop_jobs()
    restored = backup.restore(window.workspace.database, path)
    window.workspace.own.reload()
    window.rebuild(restored=True)
    done, *gone = restored.sentences()
    window.done(str(done))
    if gone:
        tell(window.window(), Joined(*gone, by="\n"))


def _choose_backup(window: Frame) -> None:
    if path := files.to_open(window.window(), "backup"):
        _restore(window, path)


def _ways_to_restore(window: Frame) -> list[Action]:
    last = window.workspace.database.last_backup()
    automatic = [(tr("Restore the last backup"), partial(_restore, window, last))] if last else []
    return [*automatic, (tr("Choose a backup…"), partial(_choose_backup, window))]


def restore(window: Frame) -> None:
    text = tr("A backup takes the place of your present data, which is first copied into the backups folder.")
    last = window.workspace.database.last_backup()
    tell(
        window.window(),
        f"{text}\n{tr('The last automatic backup: {name}', name=last.name)}" if last else text,
        *_ways_to_restore(window),
    )


def _check_accounts(window: Frame) -> None:
    """Where that takes no time. Otherwise the page of points does it."""
    database = window.workspace.database
    if not DocumentStore(database).exist() or len(SummaryStore(database).unsettled(clock.today())) > SETTLED_AT_ONCE:
        return

    def tell_of_faults() -> None:
        if faulty := summaries(window.workspace).faulty():
            window.done(tr("Accounts that need attention: {count}. See Delivery points.", count=faulty))

    with_summaries(window, tell_of_faults)


def _warn_of_the_place(window: Frame) -> None:
    """It is said once for each folder. After that, Help › About has it."""
    home, settings = window.workspace.home, window.workspace.settings
    warning = safekeeping.warning_about_place(home)
    if warning and settings.get("warned_of_folder", "") != str(home):
        tell(window.window(), warning)
        with suppress(Refused):
            settings.update(warned_of_folder=str(home))


def check_database(window: Frame) -> None:
    """After the first bill shows, so that it costs the launch nothing."""
    if count := len({problem.field.partition(":")[0] for problem in window.workspace.catalog.problems}):
        window.done(tr("Tariff files left out for their mistakes: {count}. The Tariffs page lists them.", count=count))
    try:
        window.workspace.database.check()
        _warn_of_the_place(window)
        if reminder := safekeeping.backup_reminder(window.workspace):
            window.advise(reminder, (tr("Back up…"), guarded(window.window(), partial(back_up, window))))
        _check_accounts(window)
    except Refused as refused:
        tell(window.window(), refused.text, *_ways_to_restore(window) * isinstance(refused, Damaged))
