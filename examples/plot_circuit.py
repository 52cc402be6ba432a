"""Makes a switch's circuit model, runs it behind a resistor and a driver in ngspice, and plots that.

Usage: python examples/plot_circuit.py [circuit.png]
"""

import json
import subprocess
import sys
import tempfile
from pathlib import Path

from matplotlib.figure import Figure

import touchdown

EXAMPLES = Path(__file__).resolve().parent

result = touchdown.solve(json.loads((EXAMPLES / "switch-circuit.json").read_text()))
with tempfile.TemporaryDirectory() as folder:
    Path(folder, "switch").mkdir()
    Path(folder, "switch/model.cir").write_bytes(result.file("model.cir"))
    printed = subprocess.check_output(["ngspice", "-b", EXAMPLES / "switch-driver.cir"], cwd=folder, text=True)
rows = [[float(cell) for cell in line.split()[1:]] for line in printed.splitlines() if line[:1].isdigit()]
seconds, driver, electrode, deflection = zip(*rows, strict=True)
microseconds = [1e6 * time for time in seconds]

figure = Figure(figsize=(7, 4.5), layout="constrained")
above = figure.add_subplot(2, 1, 1, ylabel="Voltage (V)")
above.plot(microseconds, driver, label="Driver")
above.plot(microseconds, electrode, label="Electrode")
above.legend()
below = figure.add_subplot(2, 1, 2, sharex=above, xlabel="Time (µs)", ylabel="Deflection (µm)")
below.plot(microseconds, deflection, color="black")
figure.savefig(sys.argv[1] if len(sys.argv) > 1 else "circuit.png", dpi=110)
