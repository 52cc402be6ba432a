"""Two ways to reach the API: a server over HTTP, and the program itself over a pipe."""

from __future__ import annotations

import json
import math
import os
import shutil
import signal
import subprocess
import sys
import sysconfig
import tempfile
import time
import urllib.error
import urllib.request
import uuid
import weakref
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from http.client import HTTPException
from pathlib import Path
from typing import Any, Protocol

from ._errors import Error, refusal

JSON = "application/json"
# In seconds. A server that has never answered is more likely a wrong address than one that is restarting.
FIRST_PATIENCE, LATER_PATIENCE = 5, 600
FIRST_PAUSE, LONGEST_PAUSE = 0.1, 5
# For one reply: the least, even if the caller has less time, and the most.
LEAST_TIMEOUT, REPLY_TIMEOUT = 5, 180
# A full queue, a database out of reach, or a proxy whose server is down.
PASSING = {429, 502, 503, 504}


class Transport(Protocol):
    def call(
        self, method: str, path: str, body: bytes = b"", media_type: str = JSON, within: float = math.inf
    ) -> bytes:
        """The body of the reply. A refusal raises `Error`, and a server out of reach for `within` seconds `TimeoutError`."""


class NoRedirects(urllib.request.HTTPRedirectHandler):
    """A redirect would turn a submission into a GET, and could take the token to another host."""

    def redirect_request(self, *_: Any) -> None:
        return None


class Server:
    def __init__(self, url: str, token: str | None, patience: float | None) -> None:
        self.url = (url if "://" in url else f"http://{url}").rstrip("/")
        if not self.url.startswith(("http://", "https://")):
            raise Error(f"{url} is no address of a server. Give one such as http://127.0.0.1:8080.")
        token = token or os.environ.get("TOUCHDOWN_TOKEN")
        self._headers = {"Authorization": f"Bearer {token.strip()}"} if token else {}
        self._patience, self._has_answered = patience, False
        self._opener = urllib.request.build_opener(NoRedirects)

    def __deepcopy__(self, _: Any) -> Server:
        return self

    def __reduce__(self) -> tuple[Any, ...]:
        """A pickle holds no token."""
        return Server, (self.url, None, self._patience)

    def call(
        self, method: str, path: str, body: bytes = b"", media_type: str = JSON, within: float = math.inf
    ) -> bytes:
        # Every attempt has the same key, so a submission whose reply was lost makes no second job.
        headers = self._headers | {"Content-Type": media_type, "Idempotency-Key": str(uuid.uuid4())}
        request = urllib.request.Request(self.url + path, body or None, headers, method=method)
        pause, waited, deadline = FIRST_PAUSE, 0.0, time.monotonic() + within
        while True:
            try:
                with self._opener.open(request, timeout=min(max(within, LEAST_TIMEOUT), REPLY_TIMEOUT)) as reply:
                    self._has_answered = True
                    return bytes(reply.read())
            except urllib.error.HTTPError as reply:
                self._has_answered, failure = True, refusal(reply.code, reply.read())
                if reply.code not in PASSING:
                    raise failure from None
            except (OSError, HTTPException) as cause:
                failure = Error(f"Cannot reach {self.url}: {getattr(cause, 'reason', cause)}")
            usual = LATER_PATIENCE if self._has_answered else FIRST_PATIENCE
            if waited >= (usual if self._patience is None else self._patience):
                raise failure
            if (within := deadline - time.monotonic()) <= 0:
                raise TimeoutError(str(failure))
            time.sleep(min(pause, within))
            pause, waited = min(2 * pause, LONGEST_PAUSE), waited + pause


def program() -> str:
    """The one that came with this package, even if its environment is not active."""
    name = "touchdown.exe" if sys.platform == "win32" else "touchdown"
    folders = [sysconfig.get_path("scripts"), sysconfig.get_path("scripts", sysconfig.get_preferred_scheme("user"))]
    found = (
        os.environ.get("TOUCHDOWN_PROGRAM") or shutil.which(name, path=os.pathsep.join(folders)) or shutil.which(name)
    )
    if not found:
        raise Error("The touchdown program was not found. Install the wheel again, or name it in TOUCHDOWN_PROGRAM.")
    return str(Path(found).resolve())


class Program:
    """Its jobs are in a temporary folder for as long as this lives. It runs only while it is in use."""

    def __init__(self, files: Mapping[str, bytes] | None = None) -> None:
        self._folder = tempfile.mkdtemp(prefix="touchdown-")
        self._process: subprocess.Popen[bytes] | None = None
        weakref.finalize(self, remove_folder, self._folder, os.getpid())
        for name, content in (files or {}).items():
            Path(self._folder, name).write_bytes(content)

    def __reduce__(self) -> tuple[Any, ...]:
        """A copy has the jobs too, in a folder of its own."""
        return Program, ({file.name: file.read_bytes() for file in Path(self._folder).iterdir()},)

    @contextmanager
    def running(self, workers: int | None) -> Iterator[None]:
        with self._started(workers) as self._process:
            try:
                yield
            finally:
                self._process = None

    @contextmanager
    def _started(self, workers: int | None) -> Iterator[subprocess.Popen[bytes]]:
        command = [program(), "pipe", *([] if workers is None else ["--workers", str(workers)])]
        pipe = subprocess.PIPE
        # In a session of its own it gets no Ctrl-C, and can be ended together with its solvers.
        process = subprocess.Popen(
            command, stdin=pipe, stdout=pipe, stderr=pipe, cwd=self._folder, start_new_session=True
        )
        try:
            yield process
        finally:
            if sys.platform == "win32":
                process.kill()
            elif process.returncode is None:
                os.killpg(process.pid, signal.SIGKILL)
            with suppress(OSError, ValueError):
                process.communicate()

    def call(
        self, method: str, path: str, body: bytes = b"", media_type: str = JSON, within: float = math.inf
    ) -> bytes:
        head = json.dumps({"method": method, "path": path, "media_type": media_type, "length": len(body)})
        if self._process:
            return exchange(self._process, f"{head}\n".encode() + body)
        with self._started(workers=0) as process:
            return exchange(process, f"{head}\n".encode() + body)


def remove_folder(folder: str, owner: int) -> None:
    """A forked process must leave it to the one that made it."""
    if os.getpid() == owner:
        shutil.rmtree(folder, ignore_errors=True)


def exchange(process: subprocess.Popen[bytes], request: bytes) -> bytes:
    assert process.stdin and process.stdout and process.stderr
    with suppress(BrokenPipeError):
        process.stdin.write(request)
        process.stdin.flush()
    line = process.stdout.readline()
    if not line:
        raise Error(f"The touchdown program ended. {process.stderr.read().decode(errors='replace').strip()}")
    reply = json.loads(line)
    body = process.stdout.read(reply["length"])
    if reply["status"] >= 400:
        raise refusal(reply["status"], body)
    return body
