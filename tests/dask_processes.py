"""Real `dask scheduler` and `dask worker` processes on loopback, for tests and benchmarks."""

import json
import os
import subprocess
import sys
import time
from pathlib import Path

import vdw

# Without a host Dask looks for an outside address, and it serves HTTP even with the dashboard off.
LOOPBACK = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")


def wait_until(condition, seconds=60):
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        if time.monotonic() > deadline:
            raise TimeoutError(f"still not true after {seconds} s")
        time.sleep(0.02)
    return result


class DaskProcesses:
    def __init__(self, folder, environment=None, protocol="tcp"):
        self.folder, self.file = Path(folder), Path(folder) / "scheduler.json"
        self.environment = {"DASK_TEMPORARY_DIRECTORY": str(folder), **(environment or {})}
        self._protocol, self._processes = protocol, []

    def __enter__(self):
        self.file.unlink(missing_ok=True)
        try:
            self.scheduler = self._start("scheduler", "--port", "0", "--scheduler-file", self.file)
            self.address = wait_until(self._address)
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *_):
        for process in self._processes:
            process.kill()
            process.wait()

    def worker(self, *options, threads=1, path=()):
        """Start a worker that finds modules in `path` first. It joins a moment later."""
        common = ("--no-nanny", "--nthreads", threads, "--memory-limit", "0", "--death-timeout", "60")
        return self._start("worker", self.address, *common, *options, path=path)

    def _address(self):
        try:
            return json.loads(self.file.read_text())["address"]
        except (OSError, ValueError):
            return None

    def _start(self, *arguments, path=()):
        command = [
            sys.executable,
            "-m",
            "dask",
            *map(str, arguments),
            *LOOPBACK,
            "--protocol",
            self._protocol,
        ]
        search = os.pathsep.join(map(str, (*path, Path(__file__).parent, Path(vdw.__file__).parents[1])))
        with (self.folder / f"dask-{len(self._processes)}.log").open("w") as log:
            environment = os.environ | self.environment | {"PYTHONPATH": search}
            process = subprocess.Popen(command, stdout=log, stderr=log, env=environment, cwd=self.folder)
        self._processes.append(process)
        return process
