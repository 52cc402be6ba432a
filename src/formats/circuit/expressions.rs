//! The model's equations as text, in the arithmetic that ngspice, LTspice, Xyce and Verilog-A share. A long one has line
//! breaks.

use study::result::{Equations, Piece, Piecewise};

/// In farads, on each state's node. A simulator's default tolerance for charge is then a thousandth of a state.
pub const STATE_FARADS: f64 = 1e-11;

/// With the digits that a sum of large pieces needs.
pub fn number(value: f64) -> String {
    let text = format!("{:e}", format!("{value:.11e}").parse::<f64>().unwrap_or(value));
    if value < 0.0 { format!("({text})") } else { text }
}

fn piece(Piece { from, to, coefficients }: &Piece) -> String {
    let [low, high, width] = [*from, *to, to - from].map(number);
    // The plate rests at 0, where a simulator would give `min` and `max` no slope on either side.
    let way = match from * to == 0.0 {
        true => format!("(abs(V(x)-{low})-abs(V(x)-{high})+{width})/2"),
        false => format!("min(max(V(x)-{low},0),{width})"),
    };
    let (last, others) = coefficients.split_last().expect("a piece has a coefficient");
    others.iter().rfold(format!("{way}*{}", number(*last)), |higher, own| format!("{way}*({}+{higher})", number(*own)))
}

pub fn function(of: &Piecewise) -> String {
    format!("({}{})", number(of.start), of.pieces.iter().map(|own| format!("\n+{}", piece(own))).collect::<String>())
}

pub const WHY_FLOOR: &str =
    "The term with floor is zero, but has a slope. That keeps Newton's steps short and downhill.";

/// Beyond pull-in, Newton's method would swing about the fold, and a simulator then gives some state in mid-flight. This
/// adds the `force` over the longest step to the stiffness that it sees, and nothing at a steady state or to any value.
fn newtons_guide(force: &str, stride: &Piecewise) -> String {
    let without_slope = |value: &str| format!("floor(1e12*{value})*1e-12");
    format!("{}*(V(x)-{})", without_slope(&format!("abs({force})/{}", function(stride))), without_slope("V(x)"))
}

/// The rate of each state but the position, after its node's name.
pub fn rates(equations: &Equations, pins: &[String], has_loads: bool) -> Vec<(&'static str, String)> {
    let load = function(&equations.load);
    let pulls = equations.pulls.iter().zip(&equations.held).zip(pins).map(|((pull, &[mean, excess]), pin)| {
        let of_mean = (mean != 0.0).then(|| format!("-{}*{load}", number(mean)));
        let of_excess = (excess != 0.0).then(|| format!("-{}*abs{load}", number(excess)));
        let held: String = of_mean.into_iter().chain(of_excess).collect();
        format!("(V({pin},plate)*V({pin},plate){held})*{}", function(pull))
    });
    let inputs = ["pressure", "acceleration"].into_iter().zip(&equations.pushes).filter(|_| has_loads);
    let forces: Vec<String> = pulls.chain(inputs.map(|(pin, push)| format!("V({pin})*{}", function(push)))).collect();
    let (mut force, mut losses) = (forces.join("\n+"), format!("\n-{}*V(v)", number(equations.damping)));
    for (side, ([start, stiffness], impact)) in
        ["min", "max"].into_iter().zip(equations.walls.iter().zip(&equations.impacts))
    {
        force += &format!("\n-{}*{side}(V(x)-{},0)", number(*stiffness), number(*start));
        losses += &format!("\n-{side}(V(v),0)*{}", function(impact));
    }
    let acceleration = format!("{force}{losses}\n-{}", newtons_guide(&force, &equations.stride));
    match equations.film.as_ref().map(|film| film.each_ref().map(function)) {
        Some([gas, leak]) => {
            vec![("v", format!("{acceleration}\n-V(y)*exp{gas}")), ("y", format!("V(v)*exp{gas}\n-V(y)*exp{leak}"))]
        }
        None => vec![("v", acceleration)],
    }
}

pub const WHY_W: &str =
    "w is zero at the ends of the way. A relative tolerance on x alone would accept a false state there.";

/// The voltage of the node w.
pub fn from_walls(equations: &Equations) -> String {
    equations.walls.map(|[position, _]| format!("(V(x)-{})", number(position))).join("*")
}
