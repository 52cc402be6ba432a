"""The installed package, with the real program."""

import http.server
import json
import math
import os
import pickle
import signal
import subprocess
import sys
import threading
import time
import urllib.request
from pathlib import Path

import gdstk
import numpy
import pint
import pytest
import shapely

import touchdown
from touchdown._request import as_json
from touchdown._transport import program

pytestmark = pytest.mark.filterwarnings("ignore::touchdown.ResultWarning")

DEVICE = {"length_unit": "um", "youngs_modulus": "160 GPa", "poisson_ratio": 0.22, "thickness": "2 um", "gap": "2 um"}
FRAME = {
    "edges": {"outer": "clamped", "holes": "free"},
    "device": DEVICE,
    "pull_in": True,
    "solver": {"tolerance": 1e-4},
}
OUTER, HOLE = {"rectangle": {"width": 200, "height": 100}}, {"rectangle": {"width": 20, "height": 10}}
CUT = gdstk.boolean(gdstk.regular_polygon((0, 0), 20, 24), gdstk.rectangle((-5, -5), (5, 5)), "not")
PAPER = {"geometry": {"outer": {"rectangle": {"width": 2, "height": 1.6}}}, "epsilon": [0.1]}
LONG = PAPER | {"epsilon": {"from": 1e-4, "to": 2e-4, "count": 2000}}


@pytest.fixture(autouse=True)
def no_proxy(monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")


def volts(changes, **more):
    return touchdown.solve(FRAME | changes, **more)["pull_in"]["voltage"]


def test_every_kind_of_shape_gives_the_same_plate(tmp_path):
    expected = pytest.approx(volts({"geometry": {"outer": OUTER, "holes": [HOLE]}}), rel=1e-3)
    corners = numpy.array([[-1, -1], [1, -1], [1, 1], [-1, 1]]) * [100, 50]
    cut = gdstk.boolean(gdstk.Polygon(corners), gdstk.Polygon(corners / 10), "not")
    for geometry in [
        shapely.Polygon(corners, [corners / 10]),
        cut,
        {"outer": corners, "holes": [shapely.box(-10, -5, 10, 5)]},
    ]:
        assert volts({"geometry": geometry}) == expected
    top = gdstk.Cell("TOP").add(gdstk.Reference(gdstk.Cell("PART").add(*cut)))
    gdstk.Library().add(top, *top.dependencies(True)).write_gds(tmp_path / "plate.gds")
    for outline in [top, tmp_path / "plate.gds"]:
        assert volts({"outline": {"layer": (0, 0)}}, outline=outline) == expected


def test_a_polygon_with_holes_keeps_its_sides():
    request = json.loads(touchdown.solve(FRAME | {"geometry": CUT}).file("request"))
    assert len(request["geometry"]["outer"]["polygon"]) >= 24


def test_cells_of_one_name_are_refused():
    parts = [gdstk.Cell("PART").add(gdstk.rectangle((0, 0), (size, size))) for size in (10, 20)]
    with pytest.raises(touchdown.Error, match="'PART'"):
        touchdown.solve(FRAME, gdstk.Cell("TOP").add(*map(gdstk.Reference, parts)))


def test_numpy_and_pint_stand_wherever_numbers_do():
    units = pint.UnitRegistry()
    device = DEVICE | {"length_unit": units.um, "gap": 2000 * units.nm, "poisson_ratio": numpy.float64(0.22)}
    device |= {"youngs_modulus": 1.6e6 * units.bar}
    geometry = {"outer": {"rectangle": {"width": 0.2 * units.mm, "height": numpy.int64(100)}}}
    plain = volts({"geometry": {"outer": OUTER}})
    assert volts({"geometry": geometry, "device": device}) == pytest.approx(plain, rel=1e-9)
    vary = {
        "grid": {"/geometry/outer/rectangle/width": numpy.array([0.2, 0.3]) * units.mm, "/device/gap": [2 * units.um]}
    }
    request = FRAME | {"geometry": geometry, "ramp": numpy.array([0, 0.01]) * units.kV, "vary": vary}
    table = touchdown.solve(request).tables["variants"]
    assert table["/geometry/outer/rectangle/width"].tolist() == [200, 300]
    assert table["pull_in_voltage"][0] == pytest.approx(plain) and table.attrs["units"]["pull_in_voltage"] == "V"


def test_shapes_layers_and_quantities_are_written_as_their_fields_take_them():
    units, square = pint.UnitRegistry(), shapely.box(0, 0, 1, 1)
    polygon, celsius = {"polygon": [[1, 0], [1, 1], [0, 1], [0, 0]]}, units.Quantity(5, "degC")
    cases = {
        "parameters": ({"radius": 2 * units.um, "turn": units.turn / 4}, {"radius": "2.0 um", "turn": 90}),
        "response": ({"hertz": 60 * units.rpm}, {"hertz": "1.0 Hz"}),
        "vary": ({"random": {"/T": {"normal": [celsius] * 2}}}, {"random": {"/T": {"normal": ["5.0 degC"] * 2}}}),
        "outline": (
            {"minus": [(2, 0), "3/0"], "electrodes": {"gate": (4, 1)}, "offset": {"electrode": [5, 0]}}
            | {"layer": numpy.array([1, 0]), "unit": units.um},
            {"minus": "2/0,3/0", "electrodes": {"gate": "4/1"}, "offset": {"electrode": [5, 0]}}
            | {"layer": "1/0", "unit": "um"},
        ),
        "geometry": (
            {"outer": [square], "holes": [shapely.MultiPolygon([square] * 2), numpy.array([polygon["polygon"]])]},
            {"outer": polygon, "holes": [polygon] * 3},
        ),
        "duration": (numpy.timedelta64(500, "ns"), "5e-07 s"),
        "solver": ({"tolerance": numpy.float32(1e-3)}, {"tolerance": 1e-3}),
        "edges": ({"outer": ["free"], "holes": [["free"]]},) * 2,
    }
    written = json.loads(as_json({field: given for field, (given, _) in cases.items()}, None))
    assert written == {field: expected for field, (_, expected) in cases.items()}


def test_a_pickled_result_outlives_its_original():
    result = pickle.loads(pickle.dumps(touchdown.solve(PAPER)))
    assert result.field("runs/0")["u"].min() < -0.9 and result.tables["ramp_events"]["voltage"].empty


def test_a_result_has_tables_charts_fields_and_a_summary():
    with pytest.warns(touchdown.ResultWarning, match="stretching"):
        result = touchdown.solve(FRAME | {"name": "<b>$x^$", "geometry": {"outer": OUTER}, "ramp": [0, 100]})
    assert result.tables["ramp"]["capacitance"].tolist() == [
        own["capacitance_farads"] for own in result["ramp"]["states"]
    ]
    assert all(len(table) for table in result.tables.values()) and "pull_in" in result.tables
    assert result.plot("ramp").axes[0].get_xlabel() == "Voltage (V)"
    deepest = pytest.approx(result["pull_in"]["deflection"], rel=1e-2)
    assert result.field("pull_in")["deflection"].max() == deepest
    assert result.mesh("pull_in").point_data["deflection"].max() == deepest
    assert "Pull-in voltage" in result._repr_html_() and "<b>" not in result._repr_html_()


@pytest.mark.parametrize(
    ("changes", "field", "words"),
    [
        ({"device": DEVICE | {"gap": 2}}, "/device/gap", "such as"),
        ({"ramp": [0, math.nan]}, "/ramp/1", "finite"),
        ({"electrode": shapely.LineString([(0, 0), (1, 1)])}, "/electrode", "polygon"),
        ({"ramp": [0, pint.Quantity(2, "mil")]}, "/ramp/1", "thou"),
        ({"ramp": [0, pint.Quantity(2, "degree")]}, "/ramp/1", "angle"),
        ({"geometry": CUT, "edges": {"outer": ["clamped"] * 4, "holes": "free"}}, "/edges/outer", "anchors"),
    ],
)
def test_a_refusal_names_the_field_and_the_remedy(changes, field, words):
    with pytest.raises(touchdown.Error, match=words) as refusal:
        touchdown.solve(FRAME | {"geometry": {"outer": OUTER}} | changes)
    assert refusal.value.field == field


def test_a_job_that_fails_keeps_what_it_finished():
    with pytest.raises(touchdown.Error, match="variant 1") as failure:
        touchdown.solve(PAPER | {"vary": {"grid": {"/geometry/outer/rectangle/width": [2, 0]}}})
    assert failure.value.result["variants"][0]["time"] > 0


def processes_in(folder):
    found = []
    for link in Path("/proc").glob("[0-9]*/cwd"):
        try:
            found += [link.parent.name] * os.readlink(link).startswith(str(folder))
        except OSError:
            continue
    return found


def eventually(holds):
    for _ in range(1200):
        if holds():
            return
        time.sleep(0.05)
    pytest.fail("it never came to hold")


@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGKILL])
def test_no_process_outlives_an_interrupted_solve(tmp_path, ending):
    script = (
        f"import signal, touchdown; signal.signal(2, signal.default_int_handler); touchdown.solve({LONG}, workers=1)"
    )
    python = subprocess.Popen([sys.executable, "-c", script], env=os.environ | {"TMPDIR": str(tmp_path)})
    try:
        eventually(lambda: len(processes_in(tmp_path)) >= 2)
    finally:
        python.send_signal(ending)
    assert python.wait(60) != 0
    eventually(lambda: not processes_in(tmp_path))


class Server:
    def __init__(self, folder):
        self.folder, self.url = folder, "http://127.0.0.1:0"

    def start(self, workers):
        command = [program(), "serve", "--listen", self.url.removeprefix("http://"), "--workers", str(workers)]
        self.process = subprocess.Popen(command, cwd=self.folder, stdout=subprocess.PIPE, text=True)
        self.url = self.process.stdout.readline().split()[-1]

    def stop(self):
        self.process.kill()
        self.process.communicate()


@pytest.fixture
def server(tmp_path):
    server = Server(tmp_path)
    server.start(workers=0)
    yield server
    server.stop()


def test_a_client_rides_out_a_restart(server):
    job = touchdown.Client(server.url).submit(PAPER)
    with pytest.raises(TimeoutError):
        job.wait(timeout=0)
    server.stop()
    with pytest.raises(TimeoutError, match="Cannot reach"):
        job.wait(timeout=0.2)
    restart = threading.Timer(0.5, server.start, [1])
    restart.start()
    try:
        assert job.wait(timeout=120)["runs"][0]["outcome"] == "touchdown"
    finally:
        restart.join()


def test_a_submission_whose_reply_is_lost_makes_one_job(server):
    replies = []

    class LosesFirstReply(http.server.BaseHTTPRequestHandler):
        def do_POST(self):
            body, key = self.rfile.read(int(self.headers["Content-Length"])), self.headers["Idempotency-Key"]
            with urllib.request.urlopen(
                urllib.request.Request(server.url + self.path, body, {"Idempotency-Key": key})
            ) as reply:
                replies.append(reply.read())
            if len(replies) > 1:
                self.send_response(202)
                self.end_headers()
                self.wfile.write(replies[-1])

    with http.server.HTTPServer(("127.0.0.1", 0), LosesFirstReply) as relay:
        threading.Thread(target=relay.serve_forever, daemon=True).start()
        job = touchdown.Client(f"http://127.0.0.1:{relay.server_port}").submit(PAPER)
        relay.shutdown()
    with urllib.request.urlopen(f"{server.url}/v1/jobs") as reply:
        assert [own["id"] for own in json.load(reply)["jobs"]] == [job.id] and len(replies) == 2
