"""Other programs read the files: KLayout the masks, and OpenVAF's VerilogAE the Verilog-A."""

import json
import math
import re
import subprocess
from pathlib import Path

import numpy
import pytest
import verilogae
from klayout import db

import touchdown

pytestmark = pytest.mark.filterwarnings("ignore::touchdown.ResultWarning")

EXAMPLES = Path(__file__).resolve().parents[2] / "examples"


def klayout_areas(path):
    layout = db.Layout()
    options = db.LoadLayoutOptions()
    options.dxf_dbu = 1e-5
    layout.read(str(path), options)
    top = layout.top_cell()
    shapes = {info.name or str(info): top.shapes(layout.layer(info)) for info in layout.layer_infos()}
    return {name: sorted(shape.dpolygon.area() for shape in own.each()) for name, own in shapes.items() if own.size()}


def test_klayout_opens_a_steered_plate_with_its_limiters(tmp_path):
    request = json.loads((EXAMPLES / "steered-pad.json").read_text()) | {"epsilon": 0.044, "limiters": {"radius": 0.05}}
    result = touchdown.solve(request)
    for name in ["mask.gds", "mask.dxf"]:
        (tmp_path / name).write_bytes(result.file(name))
    holes, site = [math.pi * radius**2 for radius in (0.12, 0.12, 0.2)], math.pi * 0.05**2
    areas = klayout_areas(tmp_path / "mask.gds")
    assert areas["1/0"] == pytest.approx([3.2 - sum(holes)], rel=1e-3)
    assert areas["4/0"] == pytest.approx([site] * len(result["limiters"]), rel=2e-3)
    areas = klayout_areas(tmp_path / "mask.dxf")
    assert areas["PLATE"] == pytest.approx([*holes, 3.2], rel=1e-2) and len(areas["STOPS"]) == len(result["limiters"])


BENCH = """bench
.include model.cir
V1 electrode 0 PULSE(0 36 1u 5u 5u 25u)
X1 electrode 0 deflection touchdown_switch
.control
option reltol=1e-5
tran 10n 60u
set wr_singlescale numdgt=12
wrdata data.txt v(electrode) v(deflection) v(x1.x) v(x1.v) v(x1.y) i(V1)
quit
.endc
.end
"""


def contributions(source, folder):
    """Those of the first module, each as the branch, whether it is under a `ddt`, and a compiled function."""
    module = source[: source.index("endmodule")]
    found = re.findall(r"^    ([IV]\(.*?\)) <\+ (ddt)?(.*?);", module, re.MULTILINE | re.DOTALL)
    names = [f"part{index}" for index in range(len(found))]
    statements = "".join(f"{name} = {expression};\n" for name, (_, _, expression) in zip(names, found, strict=True))
    declarations = "".join(f"(*retrieve*) real {name};\n" for name in names)
    (folder / "parts.va").write_text(
        f"{module[: module.index('analog begin')]}{declarations}analog begin\n{statements}end\nendmodule\n"
    )
    functions = verilogae.load(str(folder / "parts.va")).functions
    return [(branch, bool(ddt), functions[name]) for name, (branch, ddt, _) in zip(names, found, strict=True)]


def test_the_verilog_a_has_the_currents_of_the_spice_model(tmp_path):
    result = touchdown.solve(json.loads((EXAMPLES / "switch-circuit.json").read_text()))
    (tmp_path / "model.cir").write_bytes(result.file("model.cir"))
    (tmp_path / "bench.cir").write_text(BENCH)
    subprocess.run(["ngspice", "-b", "bench.cir"], cwd=tmp_path, check=True, capture_output=True)
    time, volts, deflection, x, v, y, current = numpy.loadtxt(tmp_path / "data.txt").T.copy()
    voltages = {"br_electrodeplate": volts, "br_x": x, "br_v": v, "br_y": y}

    def integral(values):
        return numpy.append(0, numpy.cumsum(numpy.diff(time) * (values[1:] + values[:-1]) / 2))

    # Each branch's current is summed in time, on ngspice's own solution.
    parts = {}
    for branch, is_charge, function in contributions(result.file("model.va").decode(), tmp_path):
        values = function.eval(temperature=300.0, voltages={name: voltages[name] for name in function.voltages})
        parts.setdefault(branch, []).append(values - values[0] if is_charge else integral(values))
    assert deflection.max() > 1.9
    assert parts["V(deflection)"][0] == pytest.approx(integral(deflection), rel=1e-4, abs=1e-10)
    (charge,) = parts["I(electrode,plate)"]
    assert charge == pytest.approx(-integral(current), abs=5e-3 * charge.max())
    for node in ["x", "v", "y"]:
        stored, flowed = parts[f"I({node})"]
        assert stored == pytest.approx(-flowed, abs=0.03 * abs(stored).max())
