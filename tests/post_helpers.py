"""What the tests of gapfield-post share. It runs in this process, so that its libraries load once."""
import contextlib
import copy
import io

from batches import MACHINE
from conftest import ROOT

from gapfield_post.cli import main


def post(*arguments, status=0):
    """All that the command printed."""
    text = io.StringIO()
    with contextlib.redirect_stdout(text), contextlib.redirect_stderr(text):
        ended = main([str(word) for word in arguments])
    assert ended == status, text.getvalue()
    return text.getvalue()


def reference_path(name):
    return ROOT / "tests/reference" / f"{name}.yaml"


def small_study(**changes):
    """12 slots and 4 poles, over one electrical period."""
    return copy.deepcopy(MACHINE) | {"positions_deg": {"from": 0, "to": 180, "count": 90}} | changes
