//! From a request's shapes, edges and device to the plate that is solved.

use super::device::{Device, DeviceRequest};
use super::request::loads::for_contact;
use super::request::{Request, bias, electrodes, stops};
use super::shapes::{Regions, geometry};
use super::warning::{OutlineNote, Warning};
use super::{Limits, Refusal};
use numerics::geometry::{Plate, Support};
use numerics::model::Model;
use numerics::run::Method;

pub struct Plates {
    pub drawn: Plate,
    /// What of it can move, with its load and material.
    pub model: Model,
    pub buckled: Option<Warning>,
    pub bias_notes: Vec<OutlineNote>,
}

pub fn plates(request: &mut Request, device: Option<&Device>, limits: &Limits) -> Result<Plates, Refusal> {
    let checked_rings = |request: &Request| {
        let rings = request.geometry.rings(limits).map_err(|refusal| refusal.within("geometry"))?;
        require_few_curves_in_all(request, limits).map(|()| rings)
    };
    let as_drawn = checked_rings(request)?;
    let rings = if request.edit_mask()? { checked_rings(request)? } else { as_drawn };
    let hole_copies = request.geometry.hole_copies();
    let rings = match &request.edges {
        Some(edges) => edges.assign(rings, &hole_copies).map_err(|refusal| refusal.within("edges"))?,
        None => geometry::all_navier(rings),
    };
    let anchors = request.edges.as_ref().map_or(Ok(Vec::new()), |edges| edges.anchor_chains(limits));
    let anchors = anchors.map_err(|refusal| refusal.within("edges"))?;
    let drawn = geometry::plate(rings, &anchors, &hole_copies).map_err(|refusal| refusal.within("geometry"))?;
    let (drawn, bias_notes) = match request.geometry.bias.filter(|&bias| bias != 0.0) {
        Some(bias) => bias::apply(&drawn, bias, &anchors).map_err(|r| r.within("bias").within("geometry"))?,
        None => (drawn, Vec::new()),
    };
    let mut model = match &request.edges {
        Some(edges) => {
            let held = edges.hold(&drawn, &anchors, device.map(Device::poisson_ratio));
            held.map_err(|refusal| bias::blame(refusal, &bias_notes).within("edges"))?
        }
        None => drawn.clone().into(),
    };
    let support = request.edges.as_ref().and_then(|edges| Some(edges.support.as_ref()?.check(device, &model.plate)));
    let support = support.transpose().map_err(|refusal| refusal.within("support").within("edges"))?;
    if let Some(given) = request.device.as_ref().filter(|given| !given.regions().is_empty()) {
        let plate = divided(given, device, &model.plate, limits);
        model = model.on(plate.map_err(|refusal| refusal.within("regions").within("device"))?);
    }
    if let Some(electrode) = &request.electrode {
        let chains = electrode.chains_under(&model.plate, "The electrode", limits);
        model = model.with_electrode(&chains.map_err(|refusal| refusal.within("electrode"))?);
    }
    if let Some(given) = &request.electrodes {
        let checked = match request.electrode {
            Some(_) => Err(Refusal::new("`electrode` and `electrodes` both say where the load acts. Keep one.")),
            None => for_contact(device, &model.plate)
                .and_then(|device| electrodes::check_all(given, &model.plate, device, limits)),
        };
        model.electrodes = checked.map_err(|refusal| refusal.within("electrodes"))?.into();
    }
    let (mut model, buckled) = match device {
        Some(device) => device.model(model, support, limits.triangles).map_err(|refusal| refusal.within("device"))?,
        None => (model, None),
    };
    if let Some(stops) = request.stops.as_ref().filter(|stops| !stops.is_empty()) {
        let checked =
            for_contact(device, &model.plate).and_then(|device| stops::check_all(stops, &model.plate, device, limits));
        model.stops = checked.map_err(|refusal| refusal.within("stops"))?.into();
    }
    Ok(Plates { drawn, model, buckled, bias_notes })
}

fn divided(given: &DeviceRequest, device: Option<&Device>, plate: &Plate, limits: &Limits) -> Result<Plate, Refusal> {
    for_contact(device, plate)?;
    let chains = given.regions().iter().enumerate().map(|(index, given)| {
        given.region.chains_under(plate, "The region", limits).map_err(|refusal| refusal.within("region").within(index))
    });
    Ok(plate.divided(&chains.collect::<Result<Vec<_>, _>>()?))
}

/// Before any region is built. The field that takes the sum past the limit is blamed.
fn require_few_curves_in_all(request: &Request, limits: &Limits) -> Result<(), Refusal> {
    let of_stops = request.stops.iter().flatten().map(|stop| stop.region.curve_count());
    let of_regions = request.device.iter().flat_map(DeviceRequest::regions).map(|given| given.region.curve_count());
    let of_electrodes = request.electrodes.iter().flatten().map(|given| given.region.curve_count());
    let counts = [
        (
            "/edges/anchors",
            request.edges.as_ref().and_then(|edges| edges.anchors.as_ref()).map_or(0, Regions::curve_count),
        ),
        ("/electrode", request.electrode.as_ref().map_or(0, Regions::curve_count)),
        ("/device/regions", of_regions.fold(0, usize::saturating_add)),
        ("/electrodes", of_electrodes.fold(0, usize::saturating_add)),
        ("/stops", of_stops.fold(0, usize::saturating_add)),
    ];
    let mut total = request.geometry.curve_count();
    counts.into_iter().try_for_each(|(pointer, count)| {
        total = total.saturating_add(count);
        geometry::require_few_curves(total, limits).map_err(|refusal| Refusal { pointer: pointer.into(), ..refusal })
    })
}

pub fn require_real_edges(
    given: &DeviceRequest,
    device: &Device,
    plate: &Plate,
    method: Method,
    has_runs: bool,
) -> Result<(), Refusal> {
    let is_paper = method != Method::Adaptive;
    let field = given.field_beyond_navier(device, is_paper).or(given.dynamic_field(device).filter(|_| has_runs));
    let Some(field) = field.filter(|_| plate.has(Support::Navier)) else {
        return Ok(());
    };
    let message = match is_paper {
        true => {
            format!("The paper's method solves only the paper's model, which has no `{field}`. Remove one of the two.")
        }
        false => format!(
            "`{field}` here needs a real plate, and the paper's edges make none. Add `edges`, such as {{\"outer\": \"clamped\"}}."
        ),
    };
    Err(Refusal::new(message).within(field).within("device"))
}

pub fn require_the_papers_model(model: &Model) -> Result<(), Refusal> {
    let extras = [
        (!model.plate.has(Support::Navier), "`edges`"),
        (!model.is_loaded_everywhere(), "`electrode`"),
        (model.tension != 0.0, "`stress`"),
    ];
    let Some((_, extra)) = extras.into_iter().find(|(is_there, _)| *is_there) else { return Ok(()) };
    let message =
        format!("The paper's method solves only the paper's model, which has no {extra}. Remove one of the two.");
    Err(Refusal::new(message).within("method").within("solver"))
}
