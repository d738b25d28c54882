"""The command line: a module a command, each loading what it needs only when it runs."""

from gasdesk.cli.main import main

__all__ = ["main"]
