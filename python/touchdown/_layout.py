"""A layout of Python's tools, as the file that the program reads."""

import os
import tempfile
import uuid
from collections import Counter
from pathlib import Path
from typing import Any

from ._errors import Error, optional


def cells_in(top: Any) -> list[Any]:
    """With itself. gdstk's own list keeps only one cell of each name."""
    found, waiting = {id(top): top}, [top]
    while waiting:
        # A raw cell has no references of its own, and a reference may hold only a name.
        cell = waiting.pop()
        inner = [own.cell for own in cell.references] if hasattr(cell, "references") else cell.dependencies(False)
        new = {id(own): own for own in inner if not isinstance(own, str) and id(own) not in found}
        found |= new
        waiting += new.values()
    return list(found.values())


def file_of(outline: Any) -> bytes:
    if isinstance(outline, (str, os.PathLike)):
        try:
            return Path(outline).read_bytes()
        except OSError as cause:
            raise Error(f"Cannot read {outline}: {cause.strerror}.", {"pointer": "/outline"}) from None
    if type(outline).__module__ == "gdstk" and hasattr(outline, "dependencies"):
        # A cell has no unit of its own. That of a new library is the micrometre.
        outline = optional("gdstk").Library().add(*cells_in(outline))
    if type(outline).__module__ == "gdstk" and hasattr(outline, "cells"):
        # A file knows its cells by their names alone.
        for name, count in Counter(cell.name for cell in outline.cells).most_common(1):
            if count > 1:
                raise Error(f"{count} cells have the name {name!r}. Give each its own.", {"pointer": "/outline"})
    if not hasattr(outline, "write_gds"):
        remedy = "Give a path, a gdstk cell or library, or a gdsfactory component."
        raise Error(f"A {type(outline).__name__} is no layout. {remedy}", {"pointer": "/outline"})
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "outline.gds")
        outline.write_gds(path)
        return path.read_bytes()


def as_form(job: bytes, outline: object) -> tuple[bytes, str]:
    """A body with both, and its media type."""
    boundary = uuid.uuid4().hex
    parts = [
        f'--{boundary}\r\nContent-Disposition: form-data; name="{name}"\r\n\r\n'.encode() + content + b"\r\n"
        for name, content in [("job", job), ("outline", file_of(outline))]
    ]
    return b"".join(parts) + f"--{boundary}--\r\n".encode(), f"multipart/form-data; boundary={boundary}"
