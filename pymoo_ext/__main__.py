"""``python -m pymoo_ext`` is the ``pymoo-ext`` command."""

import sys

from pymoo_ext.cli import main

if __name__ == "__main__":
    sys.exit(main())
