"""The command line."""

import sys


def main() -> None:
    """Run the ``equikern`` command."""
    from equikern.cli.commands import app

    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):  # A name that the terminal cannot show is no failure.
            stream.reconfigure(errors="backslashreplace")
    app(prog_name="equikern")
