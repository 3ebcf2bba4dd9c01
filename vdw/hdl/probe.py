"""Finding out what is on a board, and whether it works."""

from contextlib import closing

from vdw.control import Control
from vdw.errors import CheckFailed
from vdw.files import PathLike
from vdw.hdl.board import Board
from vdw.hdl.design import DEFAULT_BAUD, DEFAULT_REPLY_SECONDS, check_size
from vdw.hdl.known_answers import known_jobs
from vdw.hdl.link import BoardError, Link
from vdw.hdl.protocol import Identity


def probe_board(
    port: PathLike,
    control: Control | None = None,
    *,
    baud: int = DEFAULT_BAUD,
    reply_seconds: float = DEFAULT_REPLY_SECONDS,
) -> Identity:
    """What a board is built for. Raises CheckFailed unless it passes the known-answer test."""
    stop = (control or Control()).stop
    try:
        with closing(Link(str(port), baud, reply_seconds)) as link:
            board = Board(link, stop)
            check_size(board.identity.length, board.identity.n)
            board.test(known_jobs(board.identity.length, board.identity.n, stop), stop)
    except (BoardError, CheckFailed) as error:
        raise type(error)(f"board {port}: {error}") from None
    return board.identity
