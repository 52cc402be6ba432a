//! The stress on a deflected plate's surfaces.

use rstar::RTree;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::Device;
use numerics::analyses::Deformation;
use numerics::geometry::Plate;
use numerics::model::singularity::sharp_corners;

/// Von Mises's stress on the upper or the lower surface, residual stress included.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct PeakStress {
    pub pascals: f64,
    pub point: [f64; 2],
    /// Whether it lies at a sharp corner, where it grows as the mesh is refined. A real corner's radius decides it.
    pub at_corner: bool,
    /// The greatest that is a thickness or more from every such corner.
    pub pascals_clear_of_corners: f64,
    /// An estimate of the error in that one. Null in results from before this was reported.
    pub pascals_error: Option<f64>,
}

impl Device {
    /// At each node, in pascals; and their peak, whose error is judged by that on a `coarser` mesh.
    pub fn stresses(&self, plate: &Plate, deformation: &Deformation, coarser: &Deformation) -> (Vec<f64>, PeakStress) {
        let [(stresses, peak), (_, coarse)] = [deformation, coarser].map(|deformation| {
            let stresses = self.surface_stresses(plate, deformation);
            let peak = self.peak_stress(plate, &deformation.field.points, &stresses);
            (stresses, peak)
        });
        // A peak is read at the nodes, and gains less from one mesh to the next than the energy does.
        let error = (peak.pascals_clear_of_corners - coarse.pascals_clear_of_corners).abs();
        (stresses, PeakStress { pascals_error: Some(error), ..peak })
    }

    fn surface_stresses(&self, plate: &Plate, deformation: &Deformation) -> Vec<f64> {
        let (area, section) = (self.scale(plate).powi(2), &self.section);
        let (per_strain, per_curvature) = (section.rigidity / (section.membrane_stiffness * area), self.gap / area);
        let nodes = deformation.strains.iter().zip(&deformation.curvatures).zip(&deformation.regions);
        nodes
            .map(|((strain, bend), &region)| {
                self.section_of(region).surface_stress(strain.map(|e| e * per_strain), bend.map(|k| k * per_curvature))
            })
            .collect()
    }

    fn peak_stress(&self, plate: &Plate, points: &[[f64; 2]], stresses: &[f64]) -> PeakStress {
        let corners =
            RTree::bulk_load(sharp_corners(plate).into_iter().map(|corner| plate.frame().restore(corner)).collect());
        let reach_squared = (self.section.thickness / self.length_unit).powi(2);
        let is_at_corner = |point: [f64; 2]| corners.locate_within_distance(point, reach_squared).next().is_some();
        let mut peak = PeakStress {
            pascals: 0.0,
            point: points[0],
            at_corner: false,
            pascals_clear_of_corners: 0.0,
            pascals_error: None,
        };
        for (&point, &pascals) in points.iter().zip(stresses) {
            if pascals > peak.pascals_clear_of_corners {
                let at_corner = is_at_corner(point);
                if pascals > peak.pascals {
                    peak = PeakStress { pascals, point, at_corner, ..peak };
                }
                if !at_corner {
                    peak.pascals_clear_of_corners = pascals;
                }
            }
        }
        peak
    }
}
