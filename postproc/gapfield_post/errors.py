"""Failures that the user is told of in one message, with gapfield's exit statuses."""
import sys


class Failure(Exception):
    """The work could not be done, through no fault of the input."""

    status = 1


class BadInput(Failure):
    """The user's file or arguments. The message reads `FILE[:LINE:COLUMN]: what is wrong, and what would be right`."""

    status = 2


def warn(text: str) -> None:
    print(f"warning: {text}", file=sys.stderr)
