"""``python -m slabdesk``."""

import sys

from slabdesk.cli.main import main

sys.exit(main())
