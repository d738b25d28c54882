"""The desktop build's entry point."""

import multiprocessing
import sys

from gasdesk.cli import main

if __name__ == "__main__":
    multiprocessing.freeze_support()
    sys.exit(main())
