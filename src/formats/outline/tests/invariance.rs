//! A device is the same wherever and however it is drawn.

use fastrand::Rng;

use super::super::read::tests::gdsii::{boundary, instance, library};
use super::*;

/// Left, bottom, right and top, in nanometres.
type Block = [i32; 4];

/// A perforated plate on two beams, whose anchors are flush with their pads.
struct Device {
    body: Vec<Block>,
    holes: Vec<Block>,
    anchors: Vec<Block>,
}

impl Device {
    fn random(rng: &mut Rng) -> Self {
        let (width, height, beam) = (rng.i32(30_000..60_000), rng.i32(20_000..40_000), rng.i32(15_000..30_000));
        let (mut body, mut anchors) = (vec![[0, 0, width, height]], Vec::new());
        for ([left, right], pad) in [([-beam, 0], -beam - 8000), ([width, width + beam], width + beam)] {
            let y = rng.i32(3000..height - 8000);
            anchors.push([pad, y - 3000, pad + 8000, y + 7000]);
            body.push([left, y, right, y + rng.i32(2000..4000)]);
        }
        body.extend(&anchors);
        let hole = |index: i32| [4000 + 8000 * index, 5000, 4000 + 8000 * index + rng.i32(200..4000), 12_000];
        Self { body, holes: (0..3).map(hole).collect(), anchors }
    }

    fn area(&self) -> f64 {
        let area = |[left, bottom, right, top]: &Block| f64::from(right - left) * f64::from(top - bottom) / 1e6;
        self.body.iter().map(area).sum::<f64>() - self.holes.iter().map(area).sum::<f64>()
    }

    fn cut_into_pieces(&mut self, rng: &mut Rng) {
        for _ in 0..12 {
            let (index, axis) = (rng.usize(..self.body.len()), rng.usize(..2));
            let mut other = self.body[index];
            if other[axis + 2] - other[axis] > 400 {
                other[axis] = rng.i32(other[axis] + 100..other[axis + 2] - 100);
                self.body[index][axis + 2] = other[axis];
                self.body.push(other);
            }
        }
    }

    /// With each corner moved by `map` and put back on the grid.
    fn shapes(&self, map: impl Fn(Point) -> Point) -> Vec<u8> {
        let layers = [(1, &self.body), (2, &self.anchors), (3, &self.holes)].into_iter();
        let shape = |layer: u16, &[left, bottom, right, top]: &Block| {
            let corners = [[left, bottom], [right, bottom], [right, top], [left, top]];
            boundary(layer, &corners.map(|[x, y]| map(point(x.into(), y.into())).map(|x| x.round() as i32).into()))
        };
        layers
            .flat_map(|(layer, blocks)| blocks.iter().flat_map(move |block| shape(layer, block)).collect::<Vec<_>>())
            .collect()
    }
}

/// Its area, holes and pull-in voltage.
fn measure(file: &[u8], at: Point) -> (f64, usize, f64) {
    let choice = json!({"layer": "1/0", "minus": "3/0", "anchors": "2/0", "at": [at.x / 1e3, at.y / 1e3]});
    let job = json!({
        "outline": choice,
        "edges": {"outer": "free", "holes": "free"},
        "device": {"youngs_modulus": "160 GPa", "poisson_ratio": 0.22, "thickness": "2 um", "gap": "1 um"},
        "pull_in": true,
        "solver": {"tolerance": 3e-4}
    });
    let plate = &found(file, choice).unwrap().plates[0];
    (plate.area, plate.hole_count, voltage(&study(job.to_string().as_bytes(), file, &Limits::default()).unwrap()))
}

/// `TOUCHDOWN_FUZZ_SEEDS` sets a longer run.
#[test]
fn a_device_is_the_same_when_turned_mirrored_moved_cut_up_or_given_neighbours() {
    for seed in 0..std::env::var("TOUCHDOWN_FUZZ_SEEDS").map_or(8, |count| count.parse().unwrap()) {
        let mut rng = Rng::with_seed(seed);
        let (mut device, inside) = (Device::random(&mut rng), point(2000.0, 2000.0));
        let (.., plain_voltage) = measure(&library(&[("TOP", device.shapes(|corner| corner))]), inside);

        device.cut_into_pieces(&mut rng);
        let (degrees, is_mirrored) = (1.0 + 358.0 * rng.f64(), rng.bool());
        let origin = [0; 2].map(|_| rng.i32(-70_000_000..70_000_000));
        let map = |corner: Point| {
            let mirrored = point(corner.x, if is_mirrored { -corner.y } else { corner.y });
            nalgebra::Rotation2::new(degrees.to_radians()) * mirrored + point(origin[0].into(), origin[1].into())
        };
        let neighbours =
            [instance("ONE_", false, 90.0, [75_000_000, 0]), instance("ONE_", true, 17.0, [0, -75_000_000])];
        // Placed in a turned instance, and flattened onto the grid as an editor would.
        for (form, own) in [("instance", instance("ONE_", is_mirrored, degrees, origin)), ("flat", device.shapes(map))]
        {
            let file =
                library(&[("TOP", [own, neighbours.concat()].concat()), ("ONE_", device.shapes(|corner| corner))]);
            let (area, holes, voltage) = measure(&file, map(inside));
            let case = format!("seed {seed}, {form}: area {area}, {holes} holes, {voltage} V, not {plain_voltage} V");
            assert!((area / device.area() - 1.0).abs() < 1e-4 && holes == device.holes.len(), "{case}");
            assert!((voltage / plain_voltage - 1.0).abs() < 2e-3, "{case}");
        }
    }
}
