"""The subcommands of ``pymoo-ext``.

To add one, list here a module with ``SUMMARY``, ``DESCRIPTION``, ``configure(parser)`` and
``run(args)``, which returns the exit status and raises ValueError for a user's mistake. These
modules import numpy, pymoo and the study layer inside functions, so that ``--help`` is quick.
"""

from types import ModuleType

from pymoo_ext._commands import add, compare, listing, report, reproduce, score, thin

COMMANDS: dict[str, ModuleType] = {
    "compare": compare,
    "report": report,
    "add": add,
    "filter": thin,
    "score": score,
    "reproduce": reproduce,
    "list": listing,
}
