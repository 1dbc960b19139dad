"""The command line: a table of subcommands, and exit statuses."""
import argparse
import importlib
import os
import sys
from collections.abc import Sequence

from . import __version__
from .errors import Failure

# Name: (module, one line of help). A module gives `add_arguments(parser)` and `run(options) -> exit status`.
# Only the chosen one is imported, so no command waits for another's libraries or needs them installed.
COMMANDS: dict[str, tuple[str, str]] = {
    "diagnose": ("diagnosis.command", "name the simulated fault that explains a measured signal"),
    "report": ("report.command", "write one self-contained page on a result file"),
    "rank": ("ranking", "list the scenarios by torque, ripple, pull and loss, or by other figures"),
    "plot": ("figures.plot", "draw one figure from a result file"),
    "draw": ("figures.draw", "draw a study's machine before it is run"),
    "export": ("exporting.command", "write results as CSV, MATLAB, UFF or VTK files"),
    "crosscheck": ("crosscheck.command", "solve a study in Gmsh and GetDP too, and compare"),
    "import": ("importing.command", "turn a pyleecan machine or a SWAT-EM winding into a study"),
}


def parse(arguments: Sequence[str]) -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="gapfield-post", description="Pictures, reports, import and export.")
    parser.add_argument("--version", action="version", version=f"gapfield-post {__version__}")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND", required=True)
    for name, (module_name, summary) in COMMANDS.items():
        command = commands.add_parser(name, help=summary, description=summary[0].upper() + summary[1:] + ".")
        if arguments and arguments[0] == name:
            module = importlib.import_module(f".{module_name}", __package__)
            module.add_arguments(command)
            command.set_defaults(run=module.run)
            if "--" not in arguments:  # so that `plot OUT.h5 -o FIGURE DATASET` works too
                return command.parse_intermixed_args(arguments[1:])
    return parser.parse_args(arguments)


def main(arguments: Sequence[str] | None = None) -> int:
    try:
        options = parse(sys.argv[1:] if arguments is None else arguments)
        status: int = options.run(options)
        sys.stdout.flush()
        return status
    except Failure as failure:
        print(failure, file=sys.stderr)
        return failure.status
    except ModuleNotFoundError as error:
        print(f"gapfield-post: this needs the Python module {error.name}; `make deps` installs it", file=sys.stderr)
    except BrokenPipeError:
        # The reader has gone, as after `| head`: keep Python from complaining again on its way out.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except OSError as error:
        print(f"{error.filename or 'gapfield-post'}: {error.strerror or error}", file=sys.stderr)
    except KeyboardInterrupt:
        print("gapfield-post: interrupted", file=sys.stderr)
    return 1
