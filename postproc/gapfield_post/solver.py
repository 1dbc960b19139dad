"""Finding and running the gapfield command."""
import os
import shutil
import subprocess
from collections.abc import Mapping, Sequence
from pathlib import Path

from .errors import BadInput, Failure

# A lone MPI process starts in a quarter of the time when it looks for no network and no daemon.
ONE_PROCESS = {"OMPI_MCA_ess_singleton_isolated": "1", "OMPI_MCA_pml": "ob1", "OMPI_MCA_btl": "self",
               "OPENBLAS_NUM_THREADS": "1"}


def one_process_environment() -> Mapping[str, str]:
    return {**ONE_PROCESS, **os.environ}


def find_gapfield() -> str:
    """$GAPFIELD; or the one built in this checkout, installed under this package's prefix, or on the PATH."""
    named = os.environ.get("GAPFIELD")
    if named:
        found = shutil.which(named)
        if not found:
            raise Failure(f"GAPFIELD names {named}, which is not a program")
        return os.path.abspath(found)
    above = Path(__file__).resolve().parents
    nearby = [folder / "build/gapfield" for folder in above[2:3]] + [folder / "bin/gapfield" for folder in above[2:5]]
    for candidate in [*map(str, nearby), "gapfield"]:
        found = shutil.which(candidate)
        if found:
            return os.path.abspath(found)
    raise Failure("gapfield-post: cannot find the gapfield command; run `make`, or name it in GAPFIELD")


def study_arguments(study: Path, settings: Sequence[str] = ()) -> list[str]:
    path = f"./{study}" if str(study).startswith("-") else str(study)
    return [path, *(word for setting in settings for word in ("--set", setting))]


def run_gapfield(arguments: Sequence[str], typed: str | None = None) -> str:
    """Runs gapfield on one rank, with `typed` as its input, and returns what it printed or raises its refusal."""
    done = subprocess.run([find_gapfield(), *arguments], env=one_process_environment(),
                          input=typed or "", capture_output=True, encoding="utf-8", errors="replace")
    if done.returncode:
        message = done.stderr.strip() or f"gapfield ended with status {done.returncode}"
        raise BadInput(message) if done.returncode == BadInput.status else Failure(message)
    return done.stdout
