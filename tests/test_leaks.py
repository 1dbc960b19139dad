"""Runs free all that they take. This needs the build of `make sanitize`."""
import os

import pytest

from batches import MACHINE
from conftest import SANITIZED, gapfield

pytestmark = pytest.mark.skipif(not SANITIZED, reason="needs `make sanitize`")
LEAKY_LIBRARIES = ["libmpi", "libopen-pal", "libopen-rte", "libpmix", "libhwloc", "libevent"]


@pytest.mark.parametrize("changes, status", [
    ({"sweep": {"faults.static_eccentricity.offset_mm": [0, 0.2, 2]}, "outputs": {"inductance": True}}, 1),
    ({"supply": {"kind": "curent"}}, 2),
])
def test_nothing_leaks(run, changes, status):
    suppressions = run.folder / "suppressions"
    suppressions.write_text("".join(f"leak:{name}\n" for name in LEAKY_LIBRARIES))
    environment = {**os.environ, "ASAN_OPTIONS": "detect_leaks=1:fast_unwind_on_malloc=0:exitcode=99",
                   "LSAN_OPTIONS": f"suppressions={suppressions}"}
    done = gapfield("run", run.write({**MACHINE, **changes}), "-o", run.fresh(), status=status, env=environment)
    assert "LeakSanitizer" not in done.stderr
