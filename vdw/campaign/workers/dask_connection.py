"""A connection to a Dask scheduler, on an event loop in a thread of its own."""

import asyncio
import json
import logging
import re
import threading
from collections.abc import Coroutine
from concurrent.futures import Future, wait
from pathlib import Path
from typing import Any

from vdw.core.control import Stop
from vdw.core.errors import InputError, excerpt, import_extra
from vdw.core.files import read_text

CONNECT_SECONDS = 6.0
CLOSE_SECONDS = 0.3
MAX_FILE_BYTES = 64 * 2**20

_ADDRESS = re.compile(r"(\w+://)?(\[[0-9A-Fa-f:.]+\]|[\w.-]+):(?P<port>[0-9]{1,5})")
# Dask logs tracebacks for the very events that vdw reports in one line.
_LOGGERS = ("distributed", "distributed.client")


def scheduler_address(given: str) -> str:
    """The address itself, or the one in the scheduler file of that name."""
    if _is_address(given) and not Path(given).is_file():
        return given
    if not given or "://" in given:
        raise InputError(f"{excerpt(given)} is not a scheduler address, such as tcp://127.0.0.1:8786")
    try:
        address = json.loads(read_text(given, MAX_FILE_BYTES))["address"]
    except InputError:
        raise
    except (ValueError, KeyError, TypeError, RecursionError):
        address = None
    if not (isinstance(address, str) and _is_address(address)):
        raise InputError(f"{given} is not a Dask scheduler file")
    return address


def _is_address(text: str) -> bool:
    match = _ADDRESS.fullmatch(text)
    return match is not None and len(text) < 255 and int(match["port"]) < 2**16


class Connection:
    """`client` is an asynchronous Dask client, or None if the stop came first. It listens on no port."""

    def __init__(self, scheduler: str, stop: Stop) -> None:
        self.address = scheduler_address(scheduler)
        self.client: Any = None
        self._distributed = import_extra("distributed", "cluster")
        self._levels = {name: logging.getLogger(name).level for name in _LOGGERS}
        for name in _LOGGERS:
            logging.getLogger(name).setLevel(logging.CRITICAL)
        self.loop = asyncio.new_event_loop()
        self.loop.set_exception_handler(lambda *_: None)
        self._closing = asyncio.Event()
        self._thread = threading.Thread(target=self._run_loop, name="dask", daemon=True)
        self._thread.start()
        try:
            connecting = self.spawn(self._connect())
            while not stop and not connecting.done():
                wait([connecting], timeout=0.1)
            if connecting.done():
                connecting.result()
        except BaseException:
            self.close()
            raise

    def spawn(self, coroutine: Coroutine[Any, Any, None]) -> Future[None]:
        """Run a coroutine on the connection's loop. Any thread may call this."""
        return asyncio.run_coroutine_threadsafe(coroutine, self.loop)

    def is_up(self) -> bool:
        stream = self.client.scheduler_comm
        return self.client.status == "running" and stream is not None and not stream.comm.closed()

    def close(self) -> None:
        self.loop.call_soon_threadsafe(self._closing.set)
        self._thread.join(CLOSE_SECONDS)

    def _run_loop(self) -> None:
        try:
            with asyncio.Runner(loop_factory=lambda: self.loop) as runner:
                runner.run(self._live())
        finally:
            for name, level in self._levels.items():
                logging.getLogger(name).setLevel(level)

    async def _live(self) -> None:
        asyncio.set_event_loop(self.loop)
        await self._closing.wait()
        if self.client is not None:
            await asyncio.wait([asyncio.ensure_future(self.client.close())], timeout=CLOSE_SECONDS)

    async def _connect(self) -> None:
        distributed = self._distributed
        try:
            security = distributed.Security()
            address = self.address
            if "://" not in address and security.require_encryption:
                address = f"tls://{address}"
            # Dask's own time limit suits a busy cluster, but is too long a wait for a mistyped address.
            arguments = security.get_connection_args("client")
            attempt = distributed.comm.connect(address, timeout=2 * CONNECT_SECONDS, **arguments)
            (await asyncio.wait_for(attempt, CONNECT_SECONDS)).abort()
            self.client = await distributed.Client(
                address, security=security, asynchronous=True, set_as_default=False, direct_to_workers=False
            )
        except Exception as error:
            raise InputError(f"cannot connect to the scheduler at {self.address}: {_why(error)}") from None


def _why(error: Exception) -> str:
    cause = str(error)
    if isinstance(error, TimeoutError):
        return "nothing answers there"
    if "TLS expects" in cause:
        return "no certificate is set in Dask's settings under distributed.comm.tls"
    if isinstance(error, FileNotFoundError):
        return "a file named in Dask's settings under distributed.comm.tls is missing"
    if isinstance(error, OSError):
        return f"turned away; with TLS, check the certificates and use a tls:// address ({cause[-100:]})"
    return cause[:200]
