"""Exit statuses. docs/command-line.md lists them."""

DONE, SOME_REFUSED, REFUSED, FAILED, INTERRUPTED = 0, 1, 2, 3, 130
