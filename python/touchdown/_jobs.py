"""Submits a request, and waits for its result."""

from __future__ import annotations

import json
import math
import time
import urllib.parse
import warnings
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from ._errors import Error, ResultWarning
from ._layout import as_form
from ._progress import ProgressBar
from ._request import as_json
from ._result import Result
from ._transport import JSON, Program, Server, Transport

# How long the API may hold each poll, in seconds.
POLL = 0.5
# How long Ctrl-C waits for a server that is down.
CANCEL_PATIENCE = 2


class Job:
    """One that has been accepted."""

    def __init__(self, transport: Transport, id: str) -> None:
        self.id, self._transport, self._path = id, transport, f"/v1/jobs/{urllib.parse.quote(id, safe='')}"

    def __repr__(self) -> str:
        return f"<touchdown.Job {self.id}>"

    def status(self) -> dict[str, Any]:
        """The job as the API shows it, with its `status` and its `progress`."""
        return dict(json.loads(self._transport.call("GET", self._path)))

    def cancel(self) -> None:
        self._transport.call("POST", f"{self._path}/cancel")

    def wait(self, timeout: float | None = None, progress: bool | None = None) -> Result:
        """Ctrl-C cancels the job. After `timeout` seconds this raises `TimeoutError`, and the job goes on."""
        try:
            job = self._follow(timeout, progress)
        except KeyboardInterrupt:
            with suppress(Error, TimeoutError):
                self._transport.call("POST", f"{self._path}/cancel", within=CANCEL_PATIENCE)
            raise
        return self._result(job)

    def _follow(self, timeout: float | None, progress: bool | None) -> Any:
        bar, deadline = ProgressBar(progress), time.monotonic() + (math.inf if timeout is None else timeout)

        def poll() -> Any:
            within = deadline - time.monotonic()
            return json.loads(self._transport.call("GET", f"{self._path}?wait={POLL}", within=within))

        try:
            while not (job := poll())["finished_at"]:
                if time.monotonic() >= deadline:
                    raise TimeoutError(f"The job {self.id} is still {job['status']}.")
                bar.show(
                    job["progress"], f"waiting for {job['waiting_for']}" if "waiting_for" in job else job["status"]
                )
            return job
        finally:
            bar.clear()

    def _result(self, job: Any) -> Result:
        result = Result(self._transport, self._path)
        for notice in result.description["notices"]:
            # The warning points at the line that called `wait` or `solve`.
            warnings.warn(f"{notice['code']}: {notice['message']}", ResultWarning, stacklevel=3)
        if job["status"] != "succeeded":
            cause = f"failed: {job['error']}" if "error" in job else f"was {job['status']}"
            raise Error(f"The job {cause}", result=result)
        return result


def submit(transport: Transport, request: Mapping[str, Any], outline: object) -> Job:
    body, media_type = as_json(request, transport), JSON
    if outline is not None:
        body, media_type = as_form(body, outline)
    return Job(transport, json.loads(transport.call("POST", "/v1/jobs", body, media_type))["id"])


class Client:
    """Of a server. The token is TOUCHDOWN_TOKEN by default.

    A server that is down or full is tried again for `patience` seconds: by default 5 until it first answers, and
    then 600.
    """

    def __init__(
        self, url: str = "http://127.0.0.1:8080", token: str | None = None, patience: float | None = None
    ) -> None:
        self._server = Server(url, token, patience)

    def submit(self, request: Mapping[str, Any], outline: object = None) -> Job:
        """It takes what `solve` does."""
        return submit(self._server, request, outline)

    def job(self, id: str) -> Job:
        """One that was submitted earlier."""
        return Job(self._server, id)


def solve(
    request: Mapping[str, Any], outline: object = None, *, workers: int | None = None, progress: bool | None = None
) -> Result:
    """Solves a request here, on `workers` cores or on all.

    A shape may also be a shapely or gdstk polygon or an array of corners, and a number one of NumPy or pint.
    `outline` is a layout file's path, a gdstk cell or a gdsfactory component, whose layers the request's `outline` names.
    """
    if workers is not None and workers < 1:
        raise Error("Nothing would be solved. Give `workers` 1 or more.")
    program = Program()
    with program.running(workers):
        job = submit(program, request, outline)
        return job._result(job._follow(None, progress))
