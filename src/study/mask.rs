//! A job's shapes as the layers of a mask, with what its result has placed.

use crate::analyses::review::result::Findings;
use crate::request::Request;
use crate::shapes::Regions;
use crate::shapes::geometry::Geometry;
use crate::{Limits, Refusal, json, read_length_unit};
use numerics::geometry::{Curve, outline};

pub struct Mask {
    /// `None` without a device.
    pub metres_per_unit: Option<f64>,
    /// Each has its name, and closed chains with its material on their left. The plate is the first, before any bias.
    pub layers: [(&'static str, Vec<Vec<Curve>>); 4],
}

impl Mask {
    /// From a request as it is stored.
    pub fn of(request: &str, findings: &Findings) -> Result<Self, Refusal> {
        let (mut request, limits) = (Request::from_stored(request)?, Limits::only_triangles(0));
        request.edit_mask()?;
        let steered: Option<Geometry> =
            findings.steer.as_ref().map(|best| json::read_value(&best.geometry)).transpose()?;
        let rings = steered.as_ref().unwrap_or(&request.geometry).rings(&limits)?;
        let chains = |regions: Vec<&Regions>| {
            regions.iter().map(|own| own.chains(&limits)).collect::<Result<Vec<_>, _>>().map(|all| all.concat())
        };
        // Sites stand for limiters until stops have been placed.
        let sites = findings
            .limiters
            .iter()
            .flatten()
            .filter(|_| findings.stops.is_none())
            .zip(request.limiters.iter().cycle());
        let sites: Vec<Regions> = sites.map(|(site, wanted)| Regions::circle(site.point, wanted.radius)).collect();
        let stops = findings.stops.as_ref().or(request.stops.as_ref()).into_iter().flatten().map(|stop| &stop.region);
        let electrodes = request.electrodes.iter().flatten().map(|own| &own.region).chain(&request.electrode);
        Ok(Self {
            metres_per_unit: request
                .device
                .as_ref()
                .map(|device| read_length_unit("", device.length_unit()))
                .transpose()?,
            layers: [
                (
                    "PLATE",
                    rings.into_iter().enumerate().map(|(ring, chain)| outline::oriented(chain, ring > 0)).collect(),
                ),
                ("ANCHORS", chains(request.edges.iter().flat_map(|edges| &edges.anchors).collect())?),
                ("ELECTRODE", chains(electrodes.collect())?),
                ("STOPS", chains(stops.chain(&sites).collect())?),
            ],
        })
    }
}
