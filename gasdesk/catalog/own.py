"""The user's tariff files: checked before they are written, and written whole or not at all."""

from collections.abc import Iterable
from datetime import date
from decimal import Decimal
from functools import cached_property
from pathlib import Path
from typing import Any

from gasdesk.base.days import DAY
from gasdesk.base.files import file_refusal, private_folder, read_text, write_bytes
from gasdesk.base.jsontext import JsonMapping, JsonObject
from gasdesk.base.problems import Refused, refusal
from gasdesk.base.validation import given
from gasdesk.base.words import Msg, Words, squash
from gasdesk.catalog import drafts
from gasdesk.catalog.fingerprints import Fingerprint, fingerprints
from gasdesk.catalog.loader import check, in_file, load_catalog, parse_toml, toml_files
from gasdesk.catalog.model import Catalog, Operator, Tariff
from gasdesk.catalog.rates import Rate
from gasdesk.catalog.schema import FORMAT, TariffFile


def _for_toml(value: Any) -> Any:
    if isinstance(value, Words):
        return value.pl if value.pl == value.en else value._asdict()
    if isinstance(value, dict):
        return {key: _for_toml(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_for_toml(item) for item in value]
    return int(value) if isinstance(value, Decimal) and value.as_tuple().exponent == 0 else value


def as_toml(data: JsonMapping) -> bytes:
    import tomli_w

    return tomli_w.dumps(_for_toml(dict(data))).encode()


class OwnTariffs:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self._files_when_loaded = self._files()

    def _files(self) -> list[tuple[str, int, int]]:
        """Each file's name, size and time of change."""
        try:
            return [(path.name, path.stat().st_size, path.stat().st_mtime_ns) for path in toml_files(self.folder)]
        except OSError:
            return []

    @cached_property
    def catalog(self) -> Catalog:
        """The shipped tariffs and the user's."""
        return load_catalog(self.folder)

    @cached_property
    def fingerprints(self) -> frozenset[Fingerprint]:
        """Those of the catalog."""
        return fingerprints(self.catalog)

    def reload(self) -> None:
        self._files_when_loaded = self._files()
        for name in ("catalog", "fingerprints"):
            self.__dict__.pop(name, None)

    def reload_if_changed(self) -> None:
        """Take in what another program, or an editor, has done to the files."""
        if self._files() != self._files_when_loaded:
            self.reload()

    def _path(self, key: str) -> Path:
        if known := self.catalog.own_files.get(key):
            return self.folder / known[0]
        # A file of that name which failed to load is the user's to mend, not ours to replace.
        names = (self.folder / f"{key}{'~' * extra}.toml" for extra in range(100))
        return next(path for path in names if not path.exists())

    def save(self, data: JsonMapping) -> TariffFile:
        file = check(_for_toml(dict(data)), self.catalog)
        if file.id in self.catalog.tariffs and file.id not in self.catalog.own_files:
            raise refusal("id", Msg("“{name}” is the id of a shipped tariff. Give yours another.", name=file.id))
        private_folder(self.folder)
        write_bytes(self._path(file.id), as_toml(given(file)), private=True)
        self.reload()
        return file

    def delete(self, key: str) -> TariffFile:
        """Gives the file, which `save` can put back."""
        name, file = self.catalog.own_files[key]
        if heirs := [str(other.name) for _, other in self.catalog.own_files.values() if other.based_on == key]:
            raise refusal("id", Msg("These are based on it: {names}. Delete them first.", names=heirs))
        try:
            (self.folder / name).unlink(missing_ok=True)
        except OSError as error:
            raise file_refusal(self.folder / name, error, writing=True) from None
        self.reload()
        return file

    def check_file(self, path: Path) -> TariffFile:
        try:
            return check(parse_toml(read_text(path)), self.catalog)
        except Refused as refused:
            raise Refused(*in_file(path, refused)) from None

    def import_file(self, path: Path, *, replace: bool = False) -> TariffFile:
        file = self.check_file(path)
        _, present = self.catalog.own_files.get(file.id, ("", None))
        if present and present != file and not replace:
            text = Msg("You already have a different tariff with the id “{name}”. Replace it, or change the id.")
            raise refusal("id", text(name=file.id), detail=file)
        shipped = self.catalog.tariffs.get(file.id)
        return file if shipped and shipped.file == file else self.save(given(file))

    def export(self, tariff: Tariff, path: Path) -> None:
        write_bytes(path, as_toml(drafts.standalone(tariff)))

    def _extend(self, blank: JsonObject, rows: list[JsonObject]) -> None:
        """Put rows into the file that collects such figures, in place of those for the same thing."""
        _, file = self.catalog.own_files.get(blank["id"], ("", None))
        data = given(file) if file else blank
        new = [_identity(row) for row in rows]
        rows = [row for row in data.get("rates", []) if _identity(row) not in new] + rows
        dated = [data | row for row in rows]
        first, last = min(row["from"] for row in dated), max(row["to"] for row in dated)
        self.save(data | {"from": first, "to": last, "rates": rows})

    def amend(self, tariff: Tariff, rate: Rate, value: Decimal) -> None:
        """Fill a gap, or correct a figure that is not primary."""
        if rate.evidence == "primary":
            raise refusal(
                "value", Msg("This figure is from the tariff or the statute itself, so it cannot be changed.")
            )
        file, row = tariff.file, _dated(rate, value)
        if rate.file in self.catalog.own_files:
            self._extend({"id": rate.file}, [row])
        elif file.kind == "operator":
            self._extend(_own_rates_of(self.catalog.operators[file.company], rate), [row])
        else:
            blank = drafts.new_file(self.catalog, "amendment", file.company_name, "", file.start, file.last)
            identity = {"id": f"own-{file.id}-amended"[:80], "company": file.company, "name": file.name}
            self._extend(blank | identity | {"based_on": file.id}, [row])

    def reset(self, rate: Rate) -> None:
        """Remove a figure that `amend` or `remember` stored."""
        data = given(self.catalog.own_files[rate.file][1])
        dates = {"from": data["from"], "to": data["to"]}
        rest = [row for row in data["rates"] if _identity(dates | row) != _identity(_dated(rate, None))]
        if rest:
            self.save(data | {"rates": rest})
        else:
            self.delete(rate.file)

    def keep(self, blank: JsonObject, rates: Iterable[Rate], source: Words) -> None:
        """Put an invoice's rates into the file that collects them. They replace earlier ones on their days."""
        _, file = self.catalog.own_files.get(blank["id"], ("", None))
        data, key = given(file) if file else blank, squash(source.en)[:80]
        rows: list[JsonObject] = data.get("rates", [])
        for rate in rates:
            new = _dated(rate, rate.value) | {"source": key}
            rows = [part for row in rows for part in _outside(row, new)] + [new]
        sources = data.get("sources", {}) | {key: source}
        used = {name: text for name, text in sources.items() if any(row.get("source") == name for row in rows)}
        days = {"from": min(row["from"] for row in rows), "to": max(row["to"] for row in rows)}
        self.save(data | days | {"rates": rows, "sources": used})

    def remember(self, operator: Operator, rates: Iterable[Rate]) -> None:
        """Store distribution rates from an invoice, for the days that have none in the year that each starts in."""
        rows: dict[tuple[object, ...], Rate] = {}
        for rate in rates:
            line = operator.timeline(rate.component, rate.groups, rate.area)
            for start, end, known in line.over(date(rate.start.year, 1, 1), date(rate.start.year + 1, 1, 1)):
                if known is None:
                    rows[rate.component, rate.groups, start] = rate._replace(start=start, end=end)
        if found := list(rows.values()):
            self._extend(_own_rates_of(operator, found[0]), [_dated(rate, rate.value) for rate in found])


def _dated(rate: Rate, value: Decimal | None) -> JsonObject:
    row = drafts.row_like(rate, value) | {"from": rate.start, "to": rate.end - DAY}
    return row | {"basis": "cap"} if rate.basis == "cap" else row


def _identity(row: JsonObject) -> tuple[object, ...]:
    return tuple(row.get(key) for key in ("component", "groups", "operator_group", "area", "basis", "from", "to"))


def _outside(row: JsonObject, new: JsonObject) -> list[JsonObject]:
    """What is left of a row once `new` has taken its days."""
    groups = {row.get("groups"), new.get("groups")}
    if any(row.get(key) != new.get(key) for key in ("component", "area")) or (len(groups) > 1 and None not in groups):
        return [row]
    parts = (row | {"to": min(row["to"], new["from"] - DAY)}, row | {"from": max(row["from"], new["to"] + DAY)})
    return [part for part in parts if part["from"] <= part["to"]]


def _own_rates_of(operator: Operator, rate: Rate) -> JsonObject:
    return {
        "format": FORMAT,
        "id": f"own-{operator.id}-rates"[-80:].lstrip("-"),
        "kind": "operator",
        "company": operator.id,
        "company_name": operator.name,
        "name": Words("Stawki wpisane przez Ciebie", "Rates typed in by you"),
        "from": rate.start,
        "to": rate.last,
    }
