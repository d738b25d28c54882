import sys

from gasdesk.cli import main

sys.exit(main())
