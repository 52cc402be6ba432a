//! The model as two modules of Verilog-A.

use serde_json::Value;
use study::result::Circuit;

use super::expressions::{STATE_FARADS, WHY_FLOOR, WHY_W, from_walls, function, number, rates};
use super::{Names, header};

pub fn verilog_a(circuit: &Circuit, request: &Value) -> String {
    let names = Names::of(request);
    let modules = [false, true].map(|has_loads| module(circuit, &names, has_loads)).concat();
    format!("{}\n`include \"disciplines.vams\"\n{modules}", header(circuit, request, "//"))
}

fn module(circuit: &Circuit, names: &Names, has_loads: bool) -> String {
    let (equations, pins) = (circuit.model.equations(), names.all_pins(has_loads).join(", "));
    let [farads, siemens] = [STATE_FARADS, STATE_FARADS / circuit.model.time_unit_seconds].map(number);
    let rates = [vec![("x", "V(v)".to_owned())], rates(&equations, &names.pins, has_loads)].concat();
    let mut statements = Vec::new();
    for (node, rate) in &rates {
        statements
            .extend([format!("I({node}) <+ ddt({farads}*V({node}))"), format!("I({node}) <+ -{siemens}*({rate})")]);
    }
    for (pin, capacitance) in names.pins.iter().zip(&equations.capacitances) {
        statements.push(format!("I({pin},plate) <+ ddt(V({pin},plate)*{})", function(capacitance)));
    }
    statements.push(format!("V(w) <+ {}", from_walls(&equations)));
    statements.push(format!("V(deflection) <+ {}", function(&equations.deflection)));
    let body: String = statements.iter().map(|own| format!("    {};\n", own.replace('\n', "\n      "))).collect();
    let nodes: Vec<&str> = rates.iter().map(|(node, _)| *node).collect();
    format!(
        "\nmodule {}({pins});\n  inout {pins};\n  electrical {pins};\n  \
         // x is the way that the plate has gone, v its speed, and y the pressure of any gas.\n  \
         // {WHY_FLOOR}\n  // {WHY_W}\n  electrical w, {};\n  analog begin\n{body}  end\nendmodule\n",
        names.model(has_loads),
        nodes.join(", ")
    )
}
