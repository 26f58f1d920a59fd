"""Run the command line, for `python -m xlqueue`."""

import os
import sys

if __name__ == "__main__":
    # `python -m` looks in the current folder first, where a random.py would run in place of the library's.
    if not sys.flags.safe_path and sys.path[0] == os.getcwd():  # noqa: PTH109 (pathlib may not be loaded yet)
        del sys.path[0]

    from xlqueue.cli import main

    sys.exit(main())
