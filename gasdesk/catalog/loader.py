"""Reads the shipped and the user's tariff files. A broken file is reported and stops no other."""

import re
import tomllib
from collections.abc import Mapping
from decimal import Decimal
from functools import cache
from pathlib import Path

from gasdesk.base.files import read_text
from gasdesk.base.jsontext import JsonMapping, JsonObject
from gasdesk.base.paths import shipped
from gasdesk.base.problems import Problem, Refused, refusal, with_nearest
from gasdesk.base.validation import validated
from gasdesk.base.words import Msg
from gasdesk.catalog.checks import mistakes
from gasdesk.catalog.invoice_rates import with_invoice_rates
from gasdesk.catalog.law import Law
from gasdesk.catalog.model import Catalog, Tariff
from gasdesk.catalog.rates import Rate, rates_in
from gasdesk.catalog.schema import TariffFile

LAW_FILE = "law.toml"


def parse_toml(text: str) -> JsonObject:
    try:
        return tomllib.loads(text.replace("\r\n", "\n").replace("\r", "\n"), parse_float=Decimal)
    except (ValueError, ArithmeticError, RecursionError) as error:
        found = re.search(r"line (\d+)", str(error))
        message = Msg("Line {line} is not valid TOML. Check its quotes and brackets; a decimal mark is a point.")
        raise refusal("", message(line=int(found[1]) if found else text.count("\n") + 1)) from None


def _linked(file: TariffFile, known: Mapping[str, Tariff], law: Law, *, own: bool) -> Tariff:
    """The tariff that the file describes, checked against the one it is based on."""
    base = known.get(file.based_on or "")
    if base is None and (file.based_on or file.kind == "amendment"):
        text = Msg("There is no tariff “{name}” to base this one on.", name=file.based_on or "")
        raise refusal("based_on", with_nearest(text, file.based_on or "", known))
    tariff = Tariff(file, own, rates_in(file, own=own), base)
    # The tests check the shipped files, so that no launch has to.
    theirs = file.groups + law.operator_groups
    if found := own and list(mistakes(file, theirs if file.kind == "operator" else tariff.groups)):
        raise Refused(*found)
    return tariff


def check(data: JsonMapping, catalog: Catalog) -> TariffFile:
    """Refuse with every mistake: rows that cannot be read are set aside, so that the rest is checked too."""
    try:
        file = validated(TariffFile, data)
    except Refused as refused:
        raise Refused(*refused.problems, *_mistakes_in_the_rest(data, refused, catalog)) from None
    return _linked(file, catalog.tariffs, catalog.law, own=True).file


def _mistakes_in_the_rest(data: JsonMapping, refused: Refused, catalog: Catalog) -> list[Problem]:
    rest = dict(data)
    kept: dict[str, list[int]] = {}
    for key in {problem.key for problem in refused.problems}:
        rows = rest.pop(key, None)
        if isinstance(rows, list) and key in ("rates", "groups", "rebates"):
            bad = {problem.field.partition(".")[0] for problem in refused.problems}
            kept[key] = [index for index in range(len(rows)) if f"{key}[{index}]" not in bad]
            rest[key] = [rows[index] for index in kept[key]]
    try:
        _linked(validated(TariffFile, rest), catalog.tariffs, catalog.law, own=True)
    except Refused as more:

        def original(match: re.Match[str]) -> str:
            return f"{match[1]}[{kept[match[1]][int(match[2])]}]" if match[1] in kept else match[0]

        # A row set aside may itself leave a gap or a group unnamed; that is not a second mistake.
        echoes = (".groups", ".above") if "groups" in kept else ()
        return [
            problem._replace(field=re.sub(r"^(\w+)\[(\d+)\]", original, problem.field))
            for problem in more.problems
            if not problem.missing and problem.field not in kept and not problem.field.endswith(echoes)
        ]
    return []


def in_file(path: Path, refused: Refused) -> list[Problem]:
    return [problem._replace(field=f"{path.name}: {problem.field}".rstrip(": ")) for problem in refused.problems]


@cache
def _shipped_law() -> Law:
    return validated(Law, parse_toml(read_text(shipped("tariffs", LAW_FILE))))


def _read(path: Path) -> TariffFile:
    return validated(TariffFile, parse_toml(read_text(path)))


_read_shipped = cache(_read)


def toml_files(folder: Path) -> list[Path]:
    try:
        return sorted(path for path in folder.iterdir() if path.suffix.lower() == ".toml")
    except OSError:
        return []


def load_catalog(own_folder: Path | None = None) -> Catalog:
    """Load the shipped tariffs, and the user's if their folder is given."""
    catalog = Catalog(_shipped_law(), {})
    _add([path for path in toml_files(shipped("tariffs")) if path.name != LAW_FILE], catalog, own=False)
    if own_folder:
        _add(toml_files(own_folder), catalog, own=True)
    for tariff in catalog.tariffs.values():
        if tariff.own:
            tariff.rates += _ceilings(tariff, catalog)
    from_invoices = [tariff for tariff in catalog.tariffs.values() if tariff.file.from_invoices]
    for tariff in from_invoices:
        del catalog.tariffs[tariff.id]
    return with_invoice_rates(catalog, from_invoices)


def _ceilings(own: Tariff, catalog: Catalog) -> list[Rate]:
    """A statute's ceiling binds the seller, whichever of its tariffs holds the day."""

    def named(rate: Rate) -> str:
        """One that goes by the operator's group holds whatever the seller's groups are called."""
        return "*" if rate.operator_group and not any(rate.covers(group.name) for group in own.groups) else rate.groups

    return [
        rate._replace(start=max(rate.start, own.start), end=min(rate.end, own.end), groups=named(rate))
        for shipped in catalog.tariffs.values()
        if not shipped.own and shipped.file.company == own.file.company and own.file.kind != "operator"
        for rate in shipped.rates
        if rate.basis == "cap" and rate.start < own.end and own.start < rate.end
    ]


def _add(paths: list[Path], catalog: Catalog, *, own: bool) -> None:
    waiting: dict[str, tuple[Path, TariffFile]] = {}
    for path in paths:
        try:
            file = _read(path) if own else _read_shipped(path)
            if file.id in waiting:
                text = Msg("{name} has the same id. Give one of them another.", name=waiting[file.id][0].name)
                raise refusal("id", text)
            waiting[file.id] = path, file
        except Refused as refused:
            catalog.problems += in_file(path, refused)
    while waiting:
        ready = [key for key, (_, file) in waiting.items() if file.based_on not in waiting] or list(waiting)
        for path, file in map(waiting.pop, ready):
            try:
                tariff = _linked(file, catalog.tariffs, catalog.law, own=own)
            except Refused as refused:
                catalog.problems += in_file(path, refused)
                continue
            if own:
                catalog.own_files[file.id] = path.name, file
            if file.kind == "amendment" and tariff.base:
                tariff.base.rates += tariff.rates
            else:
                catalog.tariffs[file.id] = tariff
