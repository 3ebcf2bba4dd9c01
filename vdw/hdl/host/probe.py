"""Finding out what is on a board, and whether it works."""

from contextlib import closing

from vdw.core.control import Control, Stop
from vdw.core.errors import CheckFailed
from vdw.core.files import PathLike
from vdw.hdl.design import DEFAULT_BAUD, DEFAULT_REPLY_SECONDS, check_size
from vdw.hdl.host.board import Board
from vdw.hdl.host.known_answers import known_jobs
from vdw.hdl.host.link import BoardError, Link
from vdw.hdl.host.protocol import Identity, Kind, Request
from vdw.hdl.host.version_1 import FirstBoard
from vdw.hdl.host.version_2 import StreamingBoard
from vdw.hdl.layout import Layout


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
            board = identify(link, stop)
            require_known_answers(board, stop)
    except (BoardError, CheckFailed) as error:
        raise type(error)(f"board {port}: {error}") from None
    return board.identity


def identify(link: Link, stop: Stop) -> Board:
    identity = link.ask(Request(Kind.IDENTIFY), stop).identity
    return (FirstBoard if identity.protocol == 1 else StreamingBoard)(link, identity)


def require_known_answers(board: Board, stop: Stop) -> None:
    length, n = board.identity.length, board.identity.n
    check_size(length, n)
    board.test(known_jobs(Layout(length, n), stop, flexible=board.flexible), stop)
