"""The command line: one module for each command.

A command imports the solver or the window only when it runs, so that the others start at once.
"""

from collections.abc import Sequence

import click

from vrpstudio import __version__
from vrpstudio.cli import algorithms, bench, check, inspect, solve, terminal, window
from vrpstudio.cli.status import Status
from vrpstudio.model import InputError

HELP = ("-h", "--help")


class _WindowByDefault(click.Group):
    """Arguments that do not begin with a command are the window's."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        if not args or args[0] not in (*self.commands, *HELP, "--version"):
            args = ["open", *args]
        return super().parse_args(ctx, args)


@click.group(
    cls=_WindowByDefault,
    commands=[
        solve.solve,
        inspect.inspect,
        check.check,
        algorithms.algorithms,
        bench.bench,
        window.window,
    ],
    options_metavar="",
    subcommand_metavar="[FILE | COMMAND ...]",
    context_settings={"help_option_names": list(HELP), "max_content_width": 100},
    epilog="Run 'vrpstudio COMMAND --help' for a command's options.",
)
@click.version_option(__version__, message="VRP Studio %(version)s")
def commands() -> None:
    """Plan vehicle routes, offline.

    With no command, open the window, on FILE if one is given.
    """


def main(arguments: Sequence[str] | None = None) -> int:
    """Run one command and return its exit status."""
    terminal.tolerate_any_text()
    try:
        return int(commands.main(arguments, "vrpstudio", standalone_mode=False))
    except click.UsageError as error:
        command = error.ctx.command_path if error.ctx else "vrpstudio"
        message = error.format_message()
        ending = "" if message.endswith((".", "?", ")")) else "."
        terminal.note("Error", f"{message}{ending} See '{command} --help'.", "bold red")
    except InputError as error:
        terminal.note("Error", str(error), "bold red")
    except click.Abort:
        terminal.note("Cancelled", "there is no plan.", "bold")
        return Status.INTERRUPTED
    return Status.BAD_INPUT
