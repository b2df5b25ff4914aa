"""A process group for code under test, which is gone when the fuzzer is, however the fuzzer ends.

A shell in the group waits on a pipe from the fuzzer. When that closes, even by SIGKILL, the shell clears the scratch
folder and kills the group. So a method that hangs, or whatever it started, is never left behind.
"""

import os
import selectors
import shutil
import signal
import subprocess
import tempfile
import time
from collections.abc import Sequence
from contextlib import suppress
from typing import IO

MOST_OUTPUT, ERROR_TAIL = 2**24, 2**12
_KEEPER = 'read -r line; rm -rf -- "$1"; kill -s KILL 0'


class Flood(Exception):
    """The process printed more than any answer needs."""


class Enclosure:
    def __init__(self, folder: str) -> None:
        self._folder = folder if os.path.isdir(folder) else None  # a cluster's worker may not have it
        self._process: subprocess.Popen[bytes] | None = None
        self._errors = b""
        self.scratch = tempfile.mkdtemp(prefix="certsort-fuzz-")
        self._keeper = subprocess.Popen(
            ["/bin/sh", "-c", _KEEPER, "sh", self.scratch],
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            process_group=0,
        )

    def start(self, words: Sequence[str]) -> None:
        self._release()
        self._process = subprocess.Popen(
            words,
            bufsize=0,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            cwd=self._folder,
            # Otherwise the order of a set of names changes from run to run, and a finding might not replay.
            env={"PYTHONHASHSEED": "0", "OPENBLAS_NUM_THREADS": "1", **os.environ},
            process_group=self._keeper.pid,
        )

    def exchange(self, line: bytes | None, seconds: float) -> tuple[bytes, int | None]:
        """Send `line` and read one back; or with None, send nothing and read to the end.

        Returns the output, and the exit status if the process has ended. Raises TimeoutError or Flood.
        """
        process = self._process
        assert process and process.stdin and process.stdout and process.stderr
        deadline, output, unsent = time.monotonic() + seconds, bytearray(), line or b""
        self._errors = b""
        with selectors.PollSelector() as selector:
            selector.register(process.stdout, selectors.EVENT_READ)
            selector.register(process.stderr, selectors.EVENT_READ)
            if line is None:
                process.stdin.close()
            elif line:
                selector.register(process.stdin, selectors.EVENT_WRITE)
            while line is None or not output.endswith(b"\n"):
                if time.monotonic() > deadline:
                    raise TimeoutError
                # Its end is asked for apart from its pipes, which something that it started may hold open.
                status = process.poll()
                ready = selector.select(0 if status is not None else 0.05 if selector.get_map() else 0.001)
                if status is not None and not ready:
                    return bytes(output), status
                for key, _ in ready:
                    if key.fileobj is process.stdin:
                        unsent = _write_some(process.stdin, unsent)
                        chunk = unsent
                    elif key.fileobj is process.stdout:
                        output += (chunk := os.read(key.fd, 2**16))
                    else:
                        self._errors = (self._errors + (chunk := os.read(key.fd, 2**16)))[-ERROR_TAIL:]
                    if not chunk:
                        selector.unregister(key.fileobj)
                if len(output) > MOST_OUTPUT:
                    raise Flood
        return bytes(output), None

    def last_errors(self) -> str:
        """The end of what the process wrote to standard error during the last exchange."""
        lines = self._errors.decode("utf-8", "replace").replace(self.scratch + os.sep, "").strip().splitlines()
        return "\n".join(line[:200] for line in lines[-12:])

    def close(self) -> None:
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(self._keeper.pid, signal.SIGKILL)
        self._release()
        self._keeper.communicate()
        shutil.rmtree(self.scratch, ignore_errors=True)

    def _release(self) -> None:
        if self._process is not None:
            with self._process as process:  # closes its pipes and waits for it
                process.kill()
            self._process = None


def _write_some(pipe: IO[bytes], data: bytes) -> bytes:
    """Write as much as a ready pipe always takes without blocking, and return the rest."""
    try:
        return data[os.write(pipe.fileno(), data[:512]) :]
    except BrokenPipeError:
        return b""
