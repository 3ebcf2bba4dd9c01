"""The `vdw` command group."""

import sys
from importlib import import_module

import click

from vdw import __version__
from vdw.core.errors import Exit

# Each command is the attribute of its own name in a module of vdw.commands, imported on first use.
_SECTIONS = {
    "Bounds": {"known": "known", "lowerbound": "lowerbound", "construct": "construct", "mine": "lowerbound"},
    "Exact values": {
        "estimate": "estimate",
        "number": "solve",
        "certify": "certify",
        "export": "export",
        "table": "table",
        "solve": "solve",
        "unavoidable": "solve",
    },
    "Long searches": {
        "preprocess": "preprocess",
        "patterns": "preprocess",
        "search": "search",
        "status": "status",
        "merge": "status",
        "audit": "search",
    },
    "Files": {"verify": "colorings", "show": "colorings", "convert": "colorings"},
    "SAT": {"cnf": "cnf", "sat": "sat"},
    "Hardware": {"fpga": "fpga"},
}
_MODULES = {name: module for section in _SECTIONS.values() for name, module in section.items()}

_EXAMPLE = """\b
Example:
  vdw known -l 2^3,3,7
  vdw lowerbound -l 2^3,3,7 --seconds 10 -o best.txt
  vdw estimate -l 2^3,3,7 --from best.txt
  vdw number -l 2^3,3,7 --from best.txt --ledger n.db
  vdw certify n.db

docs/guide.md explains these five steps, and the words that vdw uses."""


class _LazyGroup(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_MODULES)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in _MODULES:
            return None
        command: click.Command = getattr(import_module(f"vdw.commands.{_MODULES[cmd_name]}"), cmd_name)
        return command

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        width = max(map(len, _MODULES))
        for title, names in _SECTIONS.items():
            rows = [
                (name.ljust(width), command.get_short_help_str(formatter.width))
                for name in names
                if (command := self.get_command(ctx, name))
            ]
            with formatter.section(title):
                formatter.write_dl(rows)


@click.group(
    cls=_LazyGroup,
    context_settings={"help_option_names": ["-h", "--help"]},
    epilog=_EXAMPLE,
)
@click.version_option(__version__, prog_name="vdw")
def cli() -> None:
    """Compute, bound and check van der Waerden numbers."""


def main() -> None:
    if sys.platform == "win32":
        print(
            "vdw: Windows lacks the signals and file locks that vdw needs: run it in WSL (wsl --install)",
            file=sys.stderr,
        )
        sys.exit(Exit.BAD_INPUT)
    # Only now, since it names those signals.
    from vdw.commands.failure import run_and_exit

    run_and_exit(cli)
