//! Removes the twigs that only say how a smooth curve was drawn.
//!
//! The disks of a twig of length l, whose tip has radius r, lie within l + r of its junction. If that reach hardly
//! exceeds the junction's own radius, the twig adds nothing to the shape. Only whole twigs go, so a true end stays.

use super::axis::Axis;

/// The excess of reach over radius, as a fraction, below which a twig goes: a 32-gon's spokes have 0.0048.
pub const NEGLIGIBLE: f64 = 5e-3;

pub fn prune(axis: &mut Axis) {
    let mut reach: Vec<f64> = (0..axis.attached.len()).map(|node| axis.disk(node).radius).collect();
    loop {
        let tips = axis.nodes().filter(|&node| axis.attached[node].len() == 1);
        let twigs: Vec<Twig> = tips.filter_map(|tip| negligible_twig(axis, tip, reach[tip])).collect();
        // The last branch of all goes only as a whole, which leaves the widest disk.
        let is_last_branch = axis.attached.iter().all(|links| links.len() <= 2);
        if twigs.len() < if is_last_branch { 2 } else { 1 } {
            return;
        }
        for twig in twigs {
            reach[twig.root] = reach[twig.root].max(twig.reach);
            for link in twig.links {
                for node in axis.links[link].ends {
                    axis.attached[node].retain(|&other| other != link);
                }
            }
        }
    }
}

struct Twig {
    links: Vec<usize>,
    root: usize,
    reach: f64,
}

fn negligible_twig(axis: &Axis, tip: usize, reach: f64) -> Option<Twig> {
    let mut twig = Twig { links: Vec::new(), root: tip, reach };
    let mut passes_widest = tip == axis.widest;
    let mut reach_at_widest = reach;
    for (link, node) in axis.follow(tip, axis.attached[tip][0]) {
        twig.reach += (axis.disk(node).center - axis.disk(twig.root).center).norm();
        twig.root = node;
        twig.links.push(link);
        if node == axis.widest {
            (passes_widest, reach_at_widest) = (true, twig.reach);
        }
    }
    let ends_free = axis.attached[twig.root].len() == 1;
    let (reach, root) =
        if ends_free && passes_widest { (reach_at_widest, axis.widest) } else { (twig.reach, twig.root) };
    (reach < (1.0 + NEGLIGIBLE) * axis.disk(root).radius).then_some(twig)
}
