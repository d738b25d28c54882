"""How long work reports its progress, and lets itself be stopped."""

from collections.abc import Iterable
from typing import Protocol, TypeVar

T = TypeVar("T")


class Watch(Protocol):
    def __call__(self, items: Iterable[T], total: int, /) -> Iterable[T]:
        """The same items. It may raise between two of them, and the work is then taken back whole."""


def unwatched(items: Iterable[T], _total: int, /) -> Iterable[T]:
    return items
