"""The `vdw` command group."""

from importlib import import_module

import click

from vdw import __version__
from vdw.commands.failure import run_and_exit

# Each command is the attribute of its own name in a module of vdw.commands, imported on first use.
_MODULES = {
    "lowerbound": "lowerbound",
    "construct": "construct",
    "number": "solve",
    "solve": "solve",
    "unavoidable": "solve",
    "preprocess": "preprocess",
    "patterns": "preprocess",
    "estimate": "estimate",
    "search": "search",
    "status": "search",
    "merge": "search",
    "audit": "search",
    "certify": "certify",
    "verify": "colorings",
    "show": "colorings",
    "convert": "colorings",
    "mine": "lowerbound",
    "known": "known",
    "cnf": "cnf",
    "sat": "sat",
    "fpga": "fpga",
}


class _LazyGroup(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_MODULES)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in _MODULES:
            return None
        command: click.Command = getattr(import_module(f"vdw.commands.{_MODULES[cmd_name]}"), cmd_name)
        return command


@click.group(
    cls=_LazyGroup,
    context_settings={"help_option_names": ["-h", "--help"]},
    epilog="\b\nExample:\n  vdw lowerbound -l 6 -o w26.txt\n  vdw verify w26.txt",
)
@click.version_option(__version__, prog_name="vdw")
def cli() -> None:
    """Compute, bound and check van der Waerden numbers."""


def main() -> None:
    run_and_exit(cli)
