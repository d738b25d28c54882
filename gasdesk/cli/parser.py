"""Every command and option. Their names are part of the public interface."""

import re
from argparse import SUPPRESS, ArgumentParser, Namespace, _SubParsersAction
from pathlib import Path
from typing import Any, NoReturn, TypeAlias

from gasdesk import __version__
from gasdesk.base.problems import refusal
from gasdesk.base.words import LANGUAGES, Msg, tr


class Parser(ArgumentParser):
    def __init__(self, **options: Any) -> None:
        super().__init__(**options, allow_abbrev=False, add_help=False)
        self.add_argument("-h", "--help", action="help", help=tr("show this help"))
        self.add_argument("--lang", choices=LANGUAGES, default=SUPPRESS, help=tr("the language, if not the system's"))

    def error(self, message: str) -> NoReturn:
        if found := re.fullmatch("the following arguments are required: (.*)", message):
            message = tr("{names} is needed", names=found[1])
        elif found := re.fullmatch("unrecognized arguments: (.*)", message):
            message = tr("{names} is not known", names=found[1])
        raise refusal("", Msg("{cause}. See “{command} --help”.", cause=message, command=self.prog))


Commands: TypeAlias = "_SubParsersAction[Parser]"


def _command(parent: Commands, name: str, run: str, summary: str, *, json: bool = True) -> Parser:
    """`run` is the module and function under gasdesk.cli."""
    command = parent.add_parser(name, help=summary, description=summary)
    command.set_defaults(run=run)
    if json:
        command.add_argument("--json", action="store_true", default=SUPPRESS, help=tr("print JSON"))
    return command


def _on_request(parent: Commands, name: str, run: str, summary: str, *, pdf: bool = True) -> Parser:
    command = _command(parent, name, run, summary)
    command.add_argument("request", metavar="REQUEST", help=tr("a JSON file, or - for standard input"))
    if pdf:
        command.add_argument("--pdf", type=Path, metavar="FILE", help=tr("write a PDF"))
    return command


def _table_options(command: ArgumentParser) -> None:
    command.add_argument("--sheet", metavar="NAME", help=tr("the workbook's sheet"))
    command.add_argument(
        "--column",
        action="append",
        default=[],
        metavar="KEY=N",
        help=tr("column N, or the one with that letter or header, holds KEY"),
    )
    command.add_argument("--ignore", action="append", default=[], metavar="N", help=tr("do not read that column"))
    command.add_argument("--decimal", choices=("comma", "point"), help=tr("the decimal mark, where it is ambiguous"))
    command.add_argument("--dates", choices=("dmy", "mdy"), help=tr("the order of a date like 01/02/2026"))


def _import(parent: Commands, kind: str) -> Parser:
    command = _command(parent, "import", "tables:import_table", tr("import a table: all of it or nothing"))
    command.set_defaults(kind=kind, target="", sensor="", replaced=[], rolled_over=[])
    command.add_argument("file", type=Path, metavar="FILE")
    command.add_argument(
        "--conflicts",
        choices=("stop", "keep", "replace"),
        default="stop",
        help=tr("what to do where a stored value differs"),
    )
    command.add_argument("--skip-refused", action="store_true", help=tr("import the other rows"))
    _table_options(command)
    return command


def _group(parent: Commands, name: str, run: str, summary: str) -> Commands:
    """Without a subcommand it lists."""
    commands = _command(parent, name, run, summary).add_subparsers(metavar="COMMAND")
    _command(commands, "list", run, tr("list them"))
    return commands


def _saving(command: ArgumentParser) -> None:
    command.add_argument("--save", action="store_true", help=tr("save them; without this, nothing is changed"))


def _table_out(command: ArgumentParser) -> None:
    command.add_argument("--out", type=Path, metavar="TABLE", help=tr("write a CSV or XLSX file"))


def _full(command: ArgumentParser) -> None:
    command.add_argument(
        "--full", action="store_true", help=tr("give a table its further columns, and withdrawn documents")
    )


def _accepting(command: ArgumentParser, summary: str) -> None:
    command.add_argument("--accept", action="append", default=[], metavar="POINT", help=summary)


def _accounts(commands: Commands) -> None:
    command = _command(commands, "run", "run:run", tr("a month's bills for all the stored points"))
    command.add_argument("month", metavar="YYYY-MM")
    _saving(command)
    _accepting(command, tr("save its doubtful bill too"))
    command.add_argument("--estimate", action="store_true", help=tr("store estimates of the missing readings"))
    _report(command, tr("write the month's saved bills in one PDF"))
    command.add_argument("--unprinted", action="store_true", help=tr("only the bills that are not yet printed"))

    balances = _command(commands, "balances", "books:balances", tr("what each customer owes"))
    balances.add_argument("--on", metavar="DAY", help=tr("as they stood at the end of that day"))
    statement = _command(commands, "statement", "books:statement", tr("one customer's account, with a running balance"))
    statement.add_argument("point", metavar="POINT")
    statement.add_argument("--customer", metavar="NAME", help=tr("a former customer of the point"))
    _report(balances)
    _report(statement)

    command = _command(
        commands, "register", "books:register", tr("sales and VAT, from the saved bills and corrections")
    )
    command.add_argument("first", metavar="FROM")
    command.add_argument("last", metavar="TO")
    _report(command)
    command.add_argument("--lines", type=Path, metavar="TABLE", help=tr("write the lines, for an invoicing program"))

    command = _command(commands, "firm", "firm:run", tr("show or change the firm's settings"))
    command.add_argument("settings", nargs="*", metavar="KEY=VALUE")
    command.add_argument("--logo", type=Path, metavar="FILE", help=tr("a PNG or JPEG"))


def _report(command: ArgumentParser, about_pdf: str = "") -> None:
    command.add_argument("--pdf", type=Path, metavar="FILE", help=about_pdf or tr("write a PDF"))
    _table_out(command)
    _full(command)


def _subcommands(parent: Commands, name: str, summary: str) -> Commands:
    """One of them must be given."""
    return _command(parent, name, "", summary, json=False).add_subparsers(metavar="COMMAND", required=True)


def _payments(commands: Commands) -> None:
    payments = _subcommands(commands, "payments", tr("payments from a bank's statement"))
    _import(payments, "payments")
    _report(_command(payments, "waiting", "payments:waiting", tr("list the transfers that wait for a person")))
    command = _command(payments, "assign", "payments:assign", tr("book a transfer to a point, or divide it"))
    command.add_argument("id", metavar="ID")
    command.add_argument("points", nargs="+", metavar="POINT[=AMOUNT]")
    command.add_argument("--customer", metavar="NAME", help=tr("a former customer of the point"))
    command = _command(payments, "aside", "payments:aside", tr("say that a transfer is no customer's payment"))
    command.add_argument("id", metavar="ID")


def _months_end(commands: Commands) -> None:
    command = _command(commands, "reminders", "calendar:reminders", tr("the debtors, with their debts by age"))
    _report(command, tr("write their reminders, and note each in its account"))
    command = _command(commands, "close", "calendar:close", tr("lock a month of the books, and give its sheet"))
    command.add_argument("month", metavar="YYYY-MM")
    command.add_argument("--reopen", action="store_true", help=tr("unlock it"))
    _report(command)
    _import(_subcommands(commands, "numbers", tr("the numbers of the real invoices")), "numbers")


def _stored_data(commands: Commands) -> None:
    calorific = _group(commands, "calorific", "calorific:show", tr("stored calorific values"))
    command = _command(calorific, "set", "calorific:store", tr("store one value, in kWh/m³"))
    for name, shown in (("area", "AREA"), ("month", "YYYY-MM"), ("value", "VALUE")):
        command.add_argument(name, metavar=shown)
    _import(calorific, "calorific").add_argument(
        "--area", dest="target", default="", metavar="AREA", help=tr("for rows that name none")
    )
    _command(calorific, "export", "calorific:export", tr("write a CSV or XLSX file")).add_argument(
        "file", type=Path, metavar="FILE"
    )

    points = _group(commands, "points", "points:show", tr("stored delivery points"))
    _import(points, "points")
    command = _command(
        points, "verify", "books:verify", tr("find gas or months billed twice or never, and stale bills")
    )
    _accepting(command, tr("confirm that its bills of an earlier version are right as they were saved"))
    command = _command(points, "correct", "books:correct", tr("correct the stale bills of some points, or of all"))
    _accepting(command, tr("save its doubtful corrections too"))
    command.add_argument("points", nargs="*", metavar="POINT")
    command.add_argument("--reason", default="", metavar="TEXT", help=tr("to print in place of the one found"))
    _saving(command)
    command = _command(points, "requalify", "books:requalify", tr("find each point's group for its next contract year"))
    command.add_argument("--by", metavar="DAY", help=tr("by the readings up to this day, if not today"))
    _saving(command)

    readings = _subcommands(commands, "readings", tr("stored meter readings"))
    command = _command(readings, "sheet", "calendar:reading_sheet", tr("the meters that are due in a month"))
    command.add_argument("month", metavar="YYYY-MM")
    _report(command)
    command = _import(readings, "readings")
    command.add_argument("--point", dest="target", default="", metavar="NAME", help=tr("for rows that name none"))
    command.add_argument("--sensor", default="", metavar="ID", help=tr("the Home Assistant sensor"))
    for name, summary in (
        ("--replaced", tr("that row holds a new meter's first reading")),
        ("--rolled-over", tr("the dial passed zero before that row")),
    ):
        command.add_argument(name, action="append", type=int, default=[], metavar="ROW", help=summary)
    listing = _command(readings, "list", "points:show_readings", tr("list them"))
    export = _command(readings, "export", "points:export_readings", tr("write a CSV or XLSX file"))
    export.add_argument("file", type=Path, metavar="FILE")
    for command in (listing, export):
        command.add_argument("--point", metavar="NAME", help=tr("of one point only"))

    command = _command(commands, "template", "tables:template", tr("write an empty table to fill in and import"))
    command.add_argument("kind", choices=("points", "readings", "payments", "calorific", "batch"))
    command.add_argument("file", type=Path, metavar="FILE")

    _command(commands, "backup", "backup:back_up", tr("save all your data in one file")).add_argument(
        "file", type=Path, metavar="FILE"
    )
    command = _command(
        commands, "restore", "backup:restore", tr("restore a backup; without FILE, the last automatic one")
    )
    command.add_argument("file", type=Path, metavar="FILE", nargs="?")


def _invoice(commands: Commands) -> None:
    command = _command(commands, "invoice", "invoice:run", tr("read an invoice and check it line by line"))
    command.add_argument("request", metavar="FILE", help=tr("a PDF or a text file, or - for text on standard input"))
    command.add_argument("--password", metavar="P", help=tr("the PDF's password, which is never stored"))
    command.add_argument("--confirm", action="store_true", help=tr("the figures in doubt are as printed"))
    command.add_argument("--keep", action="store_true", help=tr("keep it with its home, or begin the first home"))
    command.add_argument("--point", metavar="NAME", help=tr("the home to keep it with"))
    command.add_argument("--learn", action="store_true", help=tr("keep the rates that gasdesk lacks"))
    command.add_argument("--contract", action="store_true", help=tr("rates that differ from ours are your contract's"))
    command.add_argument("--pdf", type=Path, metavar="FILE", help=tr("write a PDF"))
    command.add_argument("--letter", type=Path, metavar="FILE", help=tr("write a complaint, if there is an overcharge"))
    command.add_argument("--anonymous", action="store_true", help=tr("print only its text, without personal details"))


def _about_a_home(commands: Commands, name: str, summary: str) -> Parser:
    command = _command(commands, name, f"homes:{name}", summary)
    command.add_argument("point", metavar="POINT")
    command.add_argument("--pdf", type=Path, metavar="FILE", help=tr("write a PDF"))
    return command


def _homes(commands: Commands) -> None:
    _table_out(_about_a_home(commands, "overview", tr("a home's invoices, its next bill and its year")))

    command = _about_a_home(commands, "offer", tr("say whether an offer is worth it"))
    command.add_argument("--price", required=True, metavar="P", help=tr("gross zł/kWh"))
    command.add_argument("--fee", required=True, metavar="F", help=tr("gross zł a month"))
    command.add_argument("--months", required=True, metavar="N", help=tr("the offer's term"))
    command.add_argument("--exit-fee", metavar="X", help=tr("for leaving the present contract"))
    command.add_argument("--free-from", metavar="DAY", help=tr("the day on which that fee lapses"))
    command.add_argument("--offer-exit-fee", metavar="Y", help=tr("for leaving the offer; it is only shown"))

    command = _about_a_home(commands, "split", tr("split an invoice between two people"))
    command.add_argument("day", metavar="DAY", help=tr("the second person's first day"))
    command.add_argument("m3", metavar="M3", help=tr("the meter that morning"))


def _read_tariff(tariffs: Commands) -> None:
    command = _command(tariffs, "read", "tariffs:read", tr("read a price table; nothing is stored"))
    command.add_argument(
        "file", metavar="FILE", help=tr("a PDF, a text file or a spreadsheet, or - for standard input")
    )
    command.add_argument("--out", type=Path, metavar="TOML", help=tr("write a tariff file"))
    command.add_argument("--seller", "--operator", metavar="NAME", help=tr("whose tariff it is"))
    command.add_argument("--from", dest="first", metavar="DAY", help=tr("its first day"))
    command.add_argument("--to", dest="last", metavar="DAY", help=tr("its last day"))
    command.add_argument("--area", metavar="AREA", help=tr("for rows that name none"))
    command.add_argument(
        "--column", action="append", default=[], metavar="KEY=N", help=tr("column N of the figures holds the rate KEY")
    )
    command.add_argument("--unit", metavar="UNIT", help=tr("of the prices: gr/kWh, zł/kWh or zł/MWh"))
    command.add_argument("--figures", choices=("net", "gross"), help=tr("whether the figures include VAT"))
    command.add_argument("--confirm", action="store_true", help=tr("write the file though some figures look odd"))
    command.add_argument("--password", metavar="P", help=tr("the PDF's password, which is never stored"))


def _tariffs(commands: Commands) -> None:
    tariffs = _group(commands, "tariffs", "tariffs:show_all", tr("shipped tariffs and your own"))
    _command(tariffs, "show", "tariffs:show", tr("show one in full")).add_argument("id", metavar="ID")
    _command(tariffs, "check", "tariffs:check", tr("report every mistake in a tariff file")).add_argument(
        "file", type=Path, metavar="FILE"
    )
    _read_tariff(tariffs)
    command = _command(tariffs, "import", "tariffs:import_file", tr("add a tariff file to your own"))
    command.add_argument("file", type=Path, metavar="FILE")
    command.add_argument("--replace", action="store_true", help=tr("replace your tariff with the same id"))
    command = _command(tariffs, "export", "tariffs:export", tr("write a tariff to a file"))
    command.add_argument("id", metavar="ID")
    command.add_argument("file", type=Path, metavar="FILE")


def parse(arguments: list[str]) -> Namespace:
    """With no command, the window opens. It is given any files, as “Open with” gives them, and needs no parser."""
    options = Namespace(run="gui:run", request=None, screenshot=None, json=False, files=[])
    if all(Path(argument).suffix[1:].isalpha() and not argument.startswith("-") for argument in arguments):
        options.files = list(map(Path, arguments))
        return options
    return _parser().parse_args(arguments, options)


def _parser() -> Parser:
    parser = Parser(
        prog="gasdesk",
        description=tr("A calculator of Polish natural-gas bills. With no command, it opens the window."),
    )
    parser.add_argument("--version", action="version", version=f"gasdesk {__version__}", help=tr("show the version"))
    commands = parser.add_subparsers(metavar="COMMAND")

    gui = _command(commands, "gui", "gui:run", tr("open the window"), json=False)
    gui.add_argument("request", metavar="REQUEST", nargs="?", help=tr("a JSON file, or - for standard input"))
    gui.add_argument("--screenshot", type=Path, metavar="PNG", help=tr("save a picture of the window, and exit"))

    _on_request(commands, "bill", "bill:run", tr("work out one bill"))
    _on_request(commands, "classify", "classify:run", tr("find the tariff group and the yearly use"), pdf=False)
    compare = _on_request(commands, "compare", "compare:run", tr("price a year, or a period, at every seller"))
    compare.add_argument("--out", type=Path, metavar="FILE", help=tr("write a CSV or XLSX file"))
    compare.add_argument("--point", metavar="NAME", help=tr("take the use, the seller and the rates from that home"))
    _on_request(commands, "check", "check:run", tr("set an invoice beside our bill"))
    _invoice(commands)
    _homes(commands)

    batch = _command(commands, "batch", "batch:run", tr("one bill for each row of a table, or for each stored point"))
    source = batch.add_mutually_exclusive_group(required=True)
    source.add_argument("file", type=Path, metavar="FILE", nargs="?")
    source.add_argument("--points", nargs=2, metavar=("FROM", "TO"), help=tr("bill the stored points for these days"))
    batch.add_argument("--out", type=Path, metavar="FILE", required=True, help=tr("write a CSV or XLSX file"))
    batch.add_argument("--pdf-dir", type=Path, metavar="DIR", help=tr("write one PDF a bill"))
    batch.add_argument("--pdf", type=Path, metavar="FILE", help=tr("write all the bills in one PDF"))
    batch.add_argument(
        "--dates-are",
        choices=("readings", "period", "day_ends"),
        help=tr("for rows that do not say: the mornings of the readings, a period with its last day, or day ends"),
    )
    _table_options(batch)

    schema = _command(commands, "schema", "schema:run", tr("print the JSON Schema of a request or a tariff file"))
    schema.add_argument("kind", choices=("request", "tariff"))

    _accounts(commands)
    _payments(commands)
    _months_end(commands)
    _tariffs(commands)
    _stored_data(commands)
    return parser
