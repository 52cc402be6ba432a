"""A job's result. Its tables, labels and charts all come from its description."""

from __future__ import annotations

import html
import io
import json
import re
import tempfile
import urllib.parse
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ._errors import Error, optional
from ._plot import draw
from ._transport import Transport

if TYPE_CHECKING:
    import matplotlib.figure
    import meshio
    import pandas

# Of a column in a CSV file: its name, and any unit.
HEADER = re.compile(r"(.*?)(?: \((.*)\))?", re.DOTALL)


class Result(Mapping[str, Any]):
    """The API's JSON, as a mapping. `description` has its labelled figures, and `tables` a DataFrame for each table."""

    def __init__(self, transport: Transport, path: str) -> None:
        self._transport, self._path = transport, path
        self._json: dict[str, Any] = json.loads(self.file("result"))
        self.description: dict[str, Any] = json.loads(self.file("description"))
        self.tables: Mapping[str, pandas.DataFrame] = Tables(transport, path, self.description)

    def __getitem__(self, name: str) -> Any:
        return self._json[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._json)

    def __len__(self) -> int:
        return len(self._json)

    def __repr__(self) -> str:
        figures = [figure for section in self.description["sections"] for figure in section["figures"]]
        return "\n".join(
            [f"<touchdown.Result {self['status']}>", *(f"{own['label']}: {own['text']}" for own in figures)]
        )

    def _repr_html_(self) -> str:
        # The frame keeps the page's styles from the notebook's.
        page = html.escape(self.file("summary.html").decode())
        return (
            f'<iframe sandbox srcdoc="{page}" style="width: 100%; height: 40em; border: 0; background: white"></iframe>'
        )

    def file(self, route: str) -> bytes:
        """Whatever lies below the job's address, such as "model.cir", "mask.gds" or "summary.html"."""
        return self._transport.call("GET", f"{self._path}/{urllib.parse.quote(route, safe='/?=&%')}")

    def field(self, state: str, snapshot: int | None = None) -> dict[str, Any]:
        """That of "pull_in", "ramp/states/1", "modes/0/0" or "runs/0". Its `points`, `cells` and values are arrays."""
        numpy, solution = optional("numpy"), json.loads(self._solution(state, "json", snapshot))
        return {
            name: numpy.array(value) if isinstance(value, list) and name != "firefront" else value
            for name, value in solution.items()
        }

    def mesh(self, state: str, snapshot: int | None = None) -> meshio.Mesh:
        """The same through meshio."""
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "solution.vtu")
            path.write_bytes(self._solution(state, "vtu", snapshot))
            return optional("meshio").read(path)

    def _solution(self, state: str, ending: str, snapshot: int | None) -> bytes:
        return self.file(
            f"{state.strip('/')}/solution.{ending}" + ("" if snapshot is None else f"?snapshot={snapshot}")
        )

    def plot(self, name: str | None = None) -> matplotlib.figure.Figure:
        """The charts of a question, such as "ramp"; or one chart by its own name; or the main ones of all."""
        owned = [(section["name"], chart) for section in self.description["sections"] for chart in section["charts"]]
        if name is None:
            charts = [chart for _, chart in owned if not chart["is_detail"]] or [chart for _, chart in owned]
        else:
            charts = [chart for owner, chart in owned if owner == name] or [
                chart for _, chart in owned if chart["name"] == name
            ]
        if not charts:
            known = dict.fromkeys(own for owner, chart in owned for own in (owner, chart["name"]))
            raise KeyError(f"The result has no chart for {name!r}. It has: {', '.join(known) or 'none'}")
        return draw(charts)


class Tables(Mapping[str, "pandas.DataFrame"]):
    """Each is fetched when it is asked for. Its `attrs` have the `units` and the `labels` of its columns."""

    def __init__(self, transport: Transport, path: str, description: Mapping[str, Any]) -> None:
        self._transport, self._path = transport, path
        self._columns = {
            table["name"]: table["columns"] for section in description["sections"] for table in section["tables"]
        }
        self._columns["figures"] = []

    def __getitem__(self, name: str) -> pandas.DataFrame:
        try:
            # The description lists no table that is empty, but that has its columns all the same.
            text = self._transport.call("GET", f"{self._path}/result.csv?table={urllib.parse.quote(name)}")
        except Error as refusal:
            if refusal.field != "table":
                raise
            raise KeyError(f"There is no table {name!r}. The result has: {', '.join(self)}") from None
        # A name such as "NA" is text, and only an empty cell is missing.
        table = optional("pandas").read_csv(io.BytesIO(text), keep_default_na=False, na_values=[""])
        headers = [HEADER.fullmatch(header) for header in table.columns]
        described = [column for column in self._columns.get(name, []) if column["name"]]
        columns = described or [{"name": header[1], "unit": header[2] or ""} for header in headers if header]
        table.columns = [column["name"] for column in columns]
        table.attrs["units"] = {column["name"]: column["unit"] for column in columns}
        table.attrs["labels"] = {column["name"]: column.get("label", column["name"]) for column in columns}
        return table

    def __contains__(self, name: object) -> bool:
        return name in self._columns

    def __iter__(self) -> Iterator[str]:
        return iter(self._columns)

    def __len__(self) -> int:
        return len(self._columns)

    def __repr__(self) -> str:
        return f"<tables: {', '.join(self)}>"
