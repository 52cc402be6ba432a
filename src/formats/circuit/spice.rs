//! The model as two subcircuits, of behavioural sources and plain elements.

use serde_json::Value;
use study::result::Circuit;

use super::expressions::{STATE_FARADS, WHY_FLOOR, WHY_W, from_walls, function, number, rates};
use super::{Names, header};

pub fn spice(circuit: &Circuit, request: &Value) -> String {
    let names = Names::of(request);
    header(circuit, request, "*") + &[false, true].map(|has_loads| subcircuit(circuit, &names, has_loads)).concat()
}

fn subcircuit(circuit: &Circuit, names: &Names, has_loads: bool) -> String {
    let (model, equations) = (&circuit.model, circuit.model.equations());
    let [farads, siemens] = [STATE_FARADS, STATE_FARADS / model.time_unit_seconds].map(number);
    let continued = |expression: &str| expression.replace('\n', "\n+ ");
    let mut lines = vec![
        format!("\n.subckt {} {}", names.model(has_loads), names.all_pins(has_loads).join(" ")),
        "* x is the way that the plate has gone, v its speed, and y the pressure of any gas.".into(),
        format!("* {WHY_FLOOR}"),
        format!("Cx x 0 {farads}"),
        format!("Gx 0 x v 0 {siemens}"),
    ];
    for (node, rate) in rates(&equations, &names.pins, has_loads) {
        lines.extend([
            format!("C{node} {node} 0 {farads}"),
            format!("B{node} 0 {node} I={siemens}*({})", continued(&rate)),
        ]);
    }
    lines.extend([format!("* {WHY_W}"), format!("Bw w 0 V={}", from_walls(&equations))]);
    lines.push("* Each charge is put on a fixed capacitor, whose current is copied to the pins.".into());
    for (index, (pin, capacitance)) in names.pins.iter().zip(&equations.capacitances).enumerate() {
        let reference = model.states.iter().map(|state| state.capacitances_farads[index]).fold(0.0, f64::max);
        lines.extend([
            format!(
                "Bq{index} q{index} 0 V=V({pin},plate)*{}*{}",
                number(reference.recip()),
                continued(&function(capacitance))
            ),
            format!("Vq{index} q{index} r{index} 0"),
            format!("Cq{index} r{index} 0 {}", number(reference)),
            format!("Fq{index} {pin} plate Vq{index} 1"),
        ]);
    }
    lines.push(format!("Bdeflection deflection 0 V={}", continued(&function(&equations.deflection))));
    lines.push(format!(".ends {}\n", names.model(has_loads)));
    lines.join("\n")
}
