"""The one place where an error becomes a line on stderr and an exit status."""

import gc
import os
import sys
import threading
from typing import NoReturn

import click

from vdw.commands.signals import READER_GONE, exit_now, signals_obeyed
from vdw.commands.streams import flush_streams, printable, screened
from vdw.core.errors import Exit, VdwError
from vdw.core.outputs import ReaderGone

_OBJECTS_PER_COLLECTION = 200_000


def run_and_exit(group: click.Group) -> NoReturn:
    # vdw does no linear algebra, and numpy would start a BLAS thread for every core.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Importing numba makes many objects and no garbage.
    gc.set_threshold(_OBJECTS_PER_COLLECTION)
    status = run(group, sys.argv[1:])
    if not flush_streams() or status == READER_GONE or threading.active_count() > 1:
        exit_now(status)
    # Spares the interpreter a last collection over numba's many objects.
    gc.freeze()
    sys.exit(status)


def run(group: click.Group, arguments: list[str]) -> int:
    with screened() as errors, signals_obeyed():
        status = _status_of(group, arguments)
    return READER_GONE if errors.reader_gone else status


def _status_of(group: click.Group, arguments: list[str]) -> int:
    try:
        status = group.main(arguments, prog_name="vdw", standalone_mode=False)
        sys.stdout.flush()
        return int(status or Exit.ANSWERED)
    except ReaderGone:
        return READER_GONE
    except click.exceptions.NoArgsIsHelpError as error:
        error.show()
        return Exit.BAD_INPUT
    except click.ClickException as error:
        return _fail(error.format_message(), Exit.BAD_INPUT)
    except VdwError as error:
        return _fail(str(error), error.exit_status)
    except OSError as error:
        place = f"{error.filename}: " if error.filename else ""
        return _fail(f"{place}{error.strerror or error}", Exit.BAD_INPUT)
    except MemoryError:
        return _fail("out of memory", Exit.UNDECIDED)
    except (click.Abort, KeyboardInterrupt):
        return _fail("interrupted", Exit.INTERRUPTED)


def _fail(message: str, status: Exit) -> int:
    click.echo("vdw: " + printable(" ".join(message.split())), err=True)
    return status
