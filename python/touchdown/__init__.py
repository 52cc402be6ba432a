"""Solves electrostatic MEMS plates, here or on a server. The `touchdown` program checks and computes everything."""

from ._errors import Error, ResultWarning
from ._jobs import Client, Job, solve
from ._result import Result

__all__ = ["Client", "Error", "Job", "Result", "ResultWarning", "solve"]
