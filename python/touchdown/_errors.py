"""What goes wrong, and what is in doubt."""

from __future__ import annotations

import importlib
import json
from collections.abc import Mapping
from typing import Any


class Error(Exception):
    """A refusal, a job that failed, or a server that cannot be reached.

    `detail` gives the cause and the remedy, and `field` is a JSON pointer into the request. `problem` is the API's
    whole document. A job that failed has all that it did finish in `result`.
    """

    def __init__(self, detail: str, problem: Mapping[str, Any] | None = None, result: Any = None) -> None:
        self.detail, self.problem, self.result = detail, dict(problem or {}), result
        self.field: str | None = self.problem.get("pointer") or self.problem.get("parameter")
        choices = ", ".join(map(str, self.problem.get("choices", [])))
        super().__init__(
            (f"{self.field}: " if self.field else "") + detail + (f" Choices: {choices}" if choices else "")
        )

    def __reduce__(self) -> tuple[Any, ...]:
        return Error, (self.detail, self.problem, self.result)


class ResultWarning(UserWarning):
    """A reason to doubt a result, or a guess that was made in reading its shapes."""


def refusal(status: int, body: bytes) -> Error:
    try:
        problem = json.loads(body)
        return Error(problem["detail"], problem)
    except (ValueError, TypeError, KeyError):
        return Error(f"The reply was {status}, and not from touchdown. Check the server's address.")


def optional(module: str) -> Any:
    """Imports a module that only an extra of this package installs."""
    try:
        return importlib.import_module(module)
    except ImportError as missing:
        package = module.partition(".")[0]
        raise ImportError(f"This needs {package}: pip install {package}") from missing
