//! Layouts at random. Several targets tie only by symmetry, so for them the holes are given one that the plate has.

use std::f64::consts::TAU;

use fastrand::Rng;
use nalgebra::Matrix2;

use super::result::Layout;
use super::room::Room;
use numerics::geometry::{Bounds, Isometry, Point};

/// With the best symmetries, and then with none.
const ATTEMPTS: usize = 150;
/// Of the holes. A trough forms between edges, so they are drawn near a target, at distances in equal ratios.
const NEAR_A_TARGET: f64 = 0.6;
/// Of the plate's size.
const DISTANCES: [f64; 2] = [0.08, 0.5];
/// Of the plate's size. Images that are nearer are one.
const COINCIDENT: f64 = 1e-7;

/// Its identity comes first.
type Group = Vec<Isometry>;

pub struct Drawer<'a> {
    room: &'a Room<'a>,
    count: usize,
    /// Those that leave the fewest targets unlike, each with whether that is one.
    groups: Vec<(Group, bool)>,
}

fn generated_by(maps: [Isometry; 2]) -> Group {
    let mut group = vec![Isometry { matrix: Matrix2::identity(), ..maps[0] }];
    let mut done = 0;
    while let Some(&member) = group.get(done) {
        for matrix in maps.map(|map| map.matrix * member.matrix) {
            if group.iter().all(|known| (known.matrix - matrix).norm() > 1e-6) {
                group.push(Isometry { matrix, ..member });
            }
        }
        done += 1;
    }
    group
}

impl<'a> Drawer<'a> {
    /// The `symmetries` are those of the normalised plate. A target within `slack` of another's image is that image.
    pub fn new(room: &'a Room<'a>, count: usize, symmetries: Vec<Isometry>, slack: f64) -> Self {
        let targets = &room.targets;
        let restored =
            symmetries.into_iter().map(|map| Isometry { centre: room.plate.frame().restore(map.centre).into(), ..map });
        let takes =
            |map: &Isometry, from: Point, to: &[Point]| to.iter().any(|other| (map.apply(from) - other).norm() < slack);
        let kept: Vec<Isometry> =
            restored.filter(|map| targets.iter().all(|&target| takes(map, target, targets))).collect();
        let groups = kept
            .iter()
            .enumerate()
            .flat_map(|(index, &first)| kept[index..].iter().map(move |&second| generated_by([first, second])));
        let unlike = |group: &Group| {
            (0..targets.len())
                .filter(|&index| group.iter().all(|map| !takes(map, targets[index], &targets[..index])))
                .count()
        };
        let groups: Vec<(usize, Group)> =
            groups.map(|group| (unlike(&group), group)).filter(|(count, _)| *count < targets.len()).collect();
        let fewest = groups.iter().map(|(count, _)| *count).min();
        let best = groups.into_iter().filter(|(count, _)| Some(*count) == fewest);
        Self { room, count, groups: best.map(|(count, group)| (group, count == 1)).collect() }
    }

    /// `None` if the holes do not seem to fit.
    pub fn layout(&self, random: &mut Rng) -> Option<Layout> {
        let attempts = if self.groups.is_empty() { 0 } else { ATTEMPTS };
        let symmetric = (0..attempts).find_map(|_| self.room.cleared(self.symmetric(random)?));
        symmetric.or_else(|| {
            (0..ATTEMPTS).find_map(|_| {
                self.room.cleared(Layout::free((0..self.count).map(|_| self.place(random).into()).collect()))
            })
        })
    }

    fn place(&self, random: &mut Rng) -> Point {
        if random.f64() < NEAR_A_TARGET {
            let (angle, [least, most]) = (TAU * random.f64(), DISTANCES);
            let distance = self.room.size() * least * (most / least).powf(random.f64());
            return self.room.targets[random.usize(..self.room.targets.len())]
                + distance * Point::new(angle.cos(), angle.sin());
        }
        let Bounds { low, high } = self.room.bounds;
        low + (high - low).component_mul(&Point::new(random.f64(), random.f64()))
    }

    /// Of whole orbits: of a point anywhere, of one on a mirror, or of the centre. `None` if they do not add up.
    fn symmetric(&self, random: &mut Rng) -> Option<Layout> {
        let (group, ties_targets) = &self.groups[random.usize(..self.groups.len())];
        let mut layout = Layout { centers: Vec::new(), motions: Vec::new(), ties_targets: *ties_targets };
        while layout.centers.len() < self.count {
            // The mean of a point and its image under this map lies on what the map leaves in place.
            let fixing = group[random.usize(..group.len())];
            let (offset, projection) =
                (self.place(random) - fixing.centre, (Matrix2::identity() + fixing.matrix) / 2.0);
            let ways: Vec<Point> = match fixing.matrix {
                matrix if matrix == Matrix2::identity() => vec![Point::x(), Point::y()],
                matrix if matrix.determinant() < 0.0 => vec![(projection * offset).try_normalize(0.0)?],
                _ => Vec::new(),
            };
            let point = fixing.centre + ways.iter().map(|way| way * way.dot(&offset)).sum::<Point>();
            let mut images: Vec<&Isometry> = Vec::new();
            for map in group {
                if images
                    .iter()
                    .all(|known| (known.apply(point) - map.apply(point)).norm() > COINCIDENT * self.room.size())
                {
                    images.push(map);
                }
            }
            for way in ways {
                let mut motion = vec![[0.0; 2]; layout.centers.len()];
                motion.extend(images.iter().map(|map| <[f64; 2]>::from(map.matrix * way)));
                motion.resize(self.count, [0.0; 2]);
                layout.motions.push(motion);
            }
            layout.centers.extend(images.iter().map(|map| <[f64; 2]>::from(map.apply(point))));
        }
        (layout.centers.len() == self.count).then_some(layout)
    }
}
