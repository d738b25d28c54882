"""The choice of a seller, or of one of its tariffs."""

from collections.abc import Callable
from contextlib import suppress
from datetime import date

from PySide6.QtWidgets import QCheckBox

from gasdesk.base.jsontext import JsonObject
from gasdesk.base.problems import Refused
from gasdesk.base.words import Text, days, tr
from gasdesk.catalog.model import Catalog, Seller, Tariff
from gasdesk.ui.kit.fields import ChoiceField

_TARIFF = "tariff:"
OWN_RATES = "own:"


class Picker(ChoiceField):
    """A picked tariff stands for its seller, so that a period may run into the next one, unless it is pinned."""

    def __init__(self, catalog: Callable[[], Catalog]) -> None:
        super().__init__("seller", tr("Seller and tariff"), hint=tr("The seller is at the top of the invoice."))
        self._catalog = catalog
        self.pin = QCheckBox(tr("Pinned: a what-if at this tariff's rates"))
        if layout := self.layout():
            layout.addWidget(self.pin)
        self.pin.hide()
        self.pin.toggled.connect(self.pin.setVisible)
        self.pin.clicked.connect(self.changed)
        self.combo.activated.connect(self._unpin_seller)
        self.refresh()

    def refresh(self) -> None:
        options: list[tuple[str | None, Text]] = [(None, tr("not chosen"))]
        for seller in self._catalog().sellers.values():
            tariffs = seller.published
            if len(tariffs) != 1:
                span = days(seller.tariffs[0].start, seller.last)
                options.append((seller.id, tr("{seller}, by the dates · {days}", seller=seller.name, days=span)))
            indent = "    " * (len(tariffs) > 1)
            for tariff in reversed(tariffs):
                options.append(
                    (_TARIFF + tariff.id, f"{indent}{tariff.title} · {days(tariff.start, tariff.file.last)}")
                )
        self.set_options([*options, (OWN_RATES, tr("Another seller: my own rates"))])

    def _unpin_seller(self) -> None:
        if self.tariff is None:
            self.pin.setChecked(False)

    @property
    def tariff(self) -> Tariff | None:
        value = str(self.value())
        return self._catalog().tariffs.get(value.removeprefix(_TARIFF)) if value.startswith(_TARIFF) else None

    @property
    def seller(self) -> Seller | None:
        return self._catalog().sellers.get(self.tariff.file.company if self.tariff else str(self.value()))

    def tariff_on(self, day: date) -> Tariff | None:
        return self.tariff or (self.seller.nearest(day) if self.seller else None)

    def keys(self) -> JsonObject:
        """Of the request."""
        value = self.value()
        if tariff := self.tariff:
            return {"tariff": tariff.id} if self.pin.isChecked() else {"seller": tariff.file.company}
        if value in (None, OWN_RATES):
            return {}
        return {"tariff": str(value).removeprefix(_TARIFF)} if str(value).startswith(_TARIFF) else {"seller": value}

    def load(self, seller: object, tariff: object, *, own_rates: bool) -> None:
        self.pin.setChecked(bool(tariff))
        if tariff:
            seller = f"{_TARIFF}{tariff}"
        elif seller:
            with suppress(Refused):
                found = self._catalog().seller(str(seller))
                seller = found.id if len(found.published) != 1 else _TARIFF + found.published[0].id
        self.set_value(seller or (OWN_RATES if own_rates else None))

    def pin_tariff(self, tariff: Tariff) -> None:
        self.pin.setChecked(True)
        self.choose(_TARIFF + tariff.id)

    def misses(self, start: date, end: date, *, estimating: bool) -> Tariff | None:
        """The picked tariff, if it is not pinned and holds none of those days. The latest goes on as an estimate."""
        tariff, seller = self.tariff, self.seller
        if not tariff or not seller or self.pin.isChecked() or (tariff.start < end and start < tariff.end):
            return None
        goes_on = tariff.file.last == seller.last < start and (estimating or seller.timeline.on(start))
        return None if goes_on else tariff
