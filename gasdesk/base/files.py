"""Reading and writing users' files: bounded, in any common encoding, and whole or not at all."""

import errno
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from gasdesk.base.encodings import encoding_of
from gasdesk.base.problems import Refused, refusal
from gasdesk.base.words import Msg

MEGABYTE = 1024 * 1024
LARGEST_DOCUMENT = 5 * MEGABYTE
"""For requests and tariff files, which are a few kB."""


def file_refusal(path: Path, error: OSError, *, writing: bool) -> Refused:
    """What the system said, as a cause and a mend."""
    if error.errno in (errno.ENOSPC, errno.EFBIG, errno.EDQUOT):
        text = Msg("There is no room on the disk for {path}. Free some space and try again.")
    elif isinstance(error, IsADirectoryError):
        text = Msg("{path} is a folder. Give the name of a file.")
    elif isinstance(error, FileNotFoundError | NotADirectoryError):
        text = (
            Msg("The folder of {path} does not exist. Choose another.") if writing else Msg("There is no file {path}.")
        )
    elif writing:
        text = Msg(
            "{path} cannot be written. If it is open in Excel or another program, close it there; "
            "otherwise choose a folder that you may write to."
        )
    else:
        text = Msg("{path} cannot be read. Close it in other programs and check that you may open it.")
    return refusal("file", text(path=str(path)))


def too_large(name: str, limit: int) -> Refused:
    text = Msg("{path} is larger than the limit of {most} MB. Check that it is the right file, or split it.")
    return refusal("file", text(path=name, most=limit // MEGABYTE))


def read_bytes(path: Path, limit: int = LARGEST_DOCUMENT) -> bytes:
    try:
        with path.open("rb") as file:
            data = file.read(limit + 1)
    except OSError as error:
        raise file_refusal(path, error, writing=False) from None
    if len(data) > limit:
        raise too_large(str(path), limit)
    return data


def not_text(name: str) -> Refused:
    return refusal("file", Msg("{path} is not a text file that can be read. Save it again as UTF-8.", path=name))


def decode(data: bytes, name: str) -> str:
    try:
        return data.decode(encoding_of([data]))
    except UnicodeError:
        raise not_text(name) from None


def read_text(path: Path, limit: int = LARGEST_DOCUMENT) -> str:
    return decode(read_bytes(path, limit), str(path))


def private_folder(path: Path) -> Path:
    """Make a folder of the user's data, readable by its owner alone."""
    try:
        if not path.parent.exists():
            private_folder(path.parent)
        path.mkdir(mode=0o700, exist_ok=True)
    except OSError as error:
        raise file_refusal(path, PermissionError(error.errno, ""), writing=True) from None
    return path


@contextmanager
def replacing(path: Path, *, private: bool = False, durable: bool = True) -> Iterator[Path]:
    """Give a scratch file that takes the place of `path` once the block has ended well."""
    if not path.name or path.is_dir():
        raise file_refusal(path, IsADirectoryError(), writing=True)
    target = Path(os.path.realpath(path))
    scratch = target.with_name(f".{target.name[:60]}.{os.urandom(4).hex()}.part")
    try:
        if target.exists() and not (target.is_file() and os.access(target, os.W_OK)):
            raise PermissionError  # a read-only file or a device is never replaced
        scratch.touch(0o600 if private else 0o666, exist_ok=False)
        yield scratch
        if durable:
            with scratch.open("rb+") as file:
                os.fsync(file.fileno())
        os.replace(scratch, target)
    except OSError as error:
        raise file_refusal(path, error, writing=True) from None
    finally:
        with suppress(OSError):
            scratch.unlink()


def write_bytes(path: Path, data: bytes, *, private: bool = False, durable: bool = True) -> None:
    with replacing(path, private=private, durable=durable) as scratch:
        scratch.write_bytes(data)


def keep_input(source: Path, target: Path) -> None:
    """Refuse an output that would replace the file it is made from."""
    with suppress(OSError):
        if source.samefile(target):
            raise refusal("file", Msg("{path} is the input file. Give the output another name.", path=str(target)))


_RESERVED = re.compile(r"con|prn|aux|nul|com\d|lpt\d", re.IGNORECASE)


def safe_name(text: str) -> str:
    """A file name, without an ending, that stays inside its folder on every system."""
    name = re.sub(r"[\W_]+", "-", text).strip("-")[:50].strip("-") or "gasdesk"
    return f"{name}-1" if _RESERVED.fullmatch(name) else name
