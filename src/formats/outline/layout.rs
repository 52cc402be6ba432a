//! Finds the plates that a choice asks for, and what lies on other layers round one of them. Only as much of the file
//! is expanded as that takes.

use super::combine::{Combined, combine, fit_arcs};
use super::notes::{counted_note, note};
use super::piece::Piece;
use super::precision::Precision;
use super::read::{self, Layer, LayoutFile};
use super::region::Reading;
use super::selection::{Choice, Place};
use super::{select, snap};
use numerics::geometry::{Bounds, Point, outline};
use study::refusal::{coordinates, rounded};
use study::result::OutlineNote;
use study::{Limits, Refusal};

/// A window grows by this much at a time, so the rounds together cost little more than the last.
const GROWTH: f64 = 3.0;
/// An anchor that misses a plate by less than this share of its size, and holds no other, was probably meant for it. No
/// mask is misaligned by more, unless the job says so.
const NEAR_MISS: f64 = 0.1;
/// Of the shapes that a message could name.
const MOST_LISTED: usize = 4;

/// A file that has been read, and the notes so far on what was made of it.
pub struct Layout<'a> {
    pub file: LayoutFile,
    pub notes: Vec<OutlineNote>,
    /// If the job may shift its layers: the most by which it is seen to.
    pub misalignment: Option<f64>,
    choice: &'a Choice,
    join: Option<f64>,
    /// The layers of the plates, and those that are subtracted.
    plate_layers: [Vec<usize>; 2],
}

#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    Anchors,
    Electrode,
    Stops,
}

impl<'a> Layout<'a> {
    pub fn read(bytes: &[u8], choice: &'a Choice, limits: &Limits) -> Result<Self, Refusal> {
        let (join, unit) = (choice.checked_join()?, choice.checked_unit()?);
        let mut file = read::read(bytes, choice.cell.as_deref(), limits.curves)?;
        select::require_cell(&file)?;
        file.unit = unit.or(file.unit);
        let notes = std::mem::take(&mut file.notes).into_iter().map(|note| OutlineNote {
            code: note.code.into(),
            message: note.message,
            layer: note.layer,
            place: note.place,
        });
        let removed = select::layers(&file, choice.minus.as_deref(), "minus")?;
        let kept = match choice.layer.as_deref() {
            None => select::default_layers(&file, &removed)?,
            names => select::layers(&file, names, "layer")?,
        };
        Ok(Self { notes: notes.collect(), misalignment: None, file, choice, join, plate_layers: [kept, removed] })
    }

    /// Largest first.
    pub fn plates(&mut self) -> Result<Vec<Piece>, Refusal> {
        let mut found = match self.choice.place()? {
            Place::Anywhere => self.combine(&self.plate_layers, Bounds::ALL)?,
            Place::At(point) => self.plate_at(point).map_err(|refusal| refusal.within("at"))?,
            Place::Within(window) => self.plates_within(window).map_err(|refusal| refusal.within("window"))?,
        };
        self.notes.append(&mut found.notes);
        Ok(self.with_arcs(found.pieces))
    }

    fn with_arcs(&mut self, mut pieces: Vec<Piece>) -> Vec<Piece> {
        if self.choice.keep_polygons != Some(true) {
            self.notes.extend(fit_arcs(&mut pieces, self.file.grid));
        }
        pieces
    }

    /// Right within `window`. Beyond it, shapes may be missing.
    fn combine(&self, [kept, removed]: &[Vec<usize>; 2], window: Bounds) -> Result<Combined, Refusal> {
        let expand = |indices: &[usize], window: Bounds| -> Result<Vec<Layer>, Refusal> {
            indices.iter().map(|&index| self.file.expand(&self.file.layers[index], window)).collect()
        };
        let reach = kept.iter().fold(Bounds::EMPTY, |all, &index| all.union(self.file.layers[index].bounds));
        let (kept, removed) = (expand(kept, window)?, expand(removed, window.intersection(reach))?);
        let precision = Precision::of(&kept, self.file.grid, self.join);
        combine(
            Reading { format: self.file.format, fill: self.choice.fill.unwrap_or_default(), precision },
            [&kept, &removed],
        )
    }

    /// The pieces that are `wanted`, whole. The window grows from `start` until it holds them.
    fn whole_pieces(&self, start: Bounds, wanted: impl Fn(&Piece, f64) -> bool) -> Result<Combined, Refusal> {
        let (mut window, mut margin) = (start, 0.0f64);
        loop {
            let mut found = self.combine(&self.plate_layers, window)?;
            found.pieces.retain(|piece| wanted(piece, found.join));
            let reach = found.pieces.iter().fold(start, |all, piece| all.union(piece.bounds.grown(2.0 * found.join)));
            if window.holds(reach) {
                return Ok(found);
            }
            // What seems one sheet may yet be cut up by shapes just outside, so it is not taken in all at once.
            margin = (GROWTH * margin).max(reach.size() / 30.0);
            window = window.union(start.grown(margin).intersection(reach.grown(reach.size() / 2.0)));
        }
    }

    fn plate_at(&self, point: Point) -> Result<Combined, Refusal> {
        let found = self.whole_pieces(Bounds::around([point]), |piece, join| {
            piece.holds(point) || piece.edge_near(point, join).is_some()
        })?;
        if found.pieces.is_empty() {
            let message = format!(
                "No plate lies under {}. Pick a point on one, clear of its holes. {}",
                coordinates(point.into()),
                self.extent()
            );
            return Err(Refusal { place: Some(point.into()), ..Refusal::new(message) });
        }
        Ok(found)
    }

    /// Those that lie wholly within the window, or if none does, those that reach into it.
    fn plates_within(&self, window: Bounds) -> Result<Combined, Refusal> {
        let frame = Piece::new(vec![outline::polygon(&window.corners())]);
        // A plate that is flush with the window may go on just outside it.
        let slack = 1e-3 * window.size();
        let mut found = self.combine(
            &self.plate_layers,
            window.grown(slack + self.join.unwrap_or(0.0) + 4.0 * self.file.grid.unwrap_or(0.0)),
        )?;
        let (inside, others): (Vec<Piece>, Vec<Piece>) =
            found.pieces.into_iter().partition(|piece| window.grown(found.join.min(slack)).holds(piece.bounds));
        let crossing: Vec<Point> =
            others.iter().filter(|piece| piece.touches(&frame, 0.0)).map(Piece::inner_point).collect();
        if !inside.is_empty() {
            found.notes.extend(counted_note("beyond_window", &crossing, |n| {
                format!("{n} plates reach beyond the window, and were left out")
            }));
            return Ok(Combined { pieces: inside, ..found });
        }
        let mut found = self.whole_pieces(window, |piece, _| piece.touches(&frame, 0.0))?;
        if found.pieces.is_empty() {
            return Err(Refusal::new(format!("No plate lies in the window. Move it or widen it. {}", self.extent())));
        }
        found.notes.push(note(
            "beyond_window",
            "no plate lies wholly in the window, so those that reach into it were read whole",
            None,
        ));
        Ok(found)
    }

    fn extent(&self) -> String {
        let all =
            self.plate_layers[0].iter().fold(Bounds::EMPTY, |all, &index| all.union(self.file.layers[index].bounds));
        match all.low.norm().is_finite() && all.high.norm().is_finite() {
            true => {
                format!("The layer reaches from {} to {}.", coordinates(all.low.into()), coordinates(all.high.into()))
            }
            false => "The layer is empty.".into(),
        }
    }

    /// The anchors, electrode or stops of one plate, if the choice names their layers.
    pub fn regions(&mut self, role: Role, plate: &Piece) -> Result<Option<Vec<Piece>>, Refusal> {
        let (field, names, minus) = match role {
            Role::Anchors => ("anchors", &self.choice.anchors, &self.choice.anchors_minus),
            Role::Electrode => ("electrode", &self.choice.electrode, &self.choice.electrode_minus),
            Role::Stops => ("stops", &self.choice.stops, &None),
        };
        let minus_field = format!("{field}_minus");
        if names.is_none() && role == Role::Electrode && self.choice.electrode_at.is_some() {
            return Err(Refusal::new("There is no layer to pick from. Add `electrode`.").within("electrode_at"));
        }
        if names.is_none() {
            let message = format!("There is nothing to subtract from. Add `{field}`.");
            return if minus.is_some() { Err(Refusal::new(message).within(minus_field)) } else { Ok(None) };
        }
        let layers = [
            select::layers(&self.file, names.as_deref(), field)?,
            select::layers(&self.file, minus.as_deref(), &minus_field)?,
        ];
        let pieces = self.touching(&layers, plate, field, Some(role))?;
        if role == Role::Electrode { self.chosen_electrode(pieces).map(Some) } else { Ok(Some(pieces)) }
    }

    /// A signal line and its grounds are often drawn on one layer.
    fn chosen_electrode(&mut self, mut pieces: Vec<Piece>) -> Result<Vec<Piece>, Refusal> {
        let Some(at) = self.choice.electrode_at else {
            self.note_separate_electrodes(&pieces, "pick the electrode by `electrode_at`");
            return Ok(pieces);
        };
        let listed = listed(&places_of(&pieces));
        pieces.retain(|piece| piece.holds(at.into()));
        if pieces.is_empty() {
            let message = format!(
                "No shape of that layer lies at {} and reaches under the plate. Pick a point on one, such as {listed}.",
                coordinates(at)
            );
            return Err(Refusal::new(message).within("electrode_at"));
        }
        Ok(pieces)
    }

    pub fn note_separate_electrodes(&mut self, pieces: &[Piece], remedy: &str) {
        let places = places_of(pieces);
        let near = if self.misalignment.is_some() { "under or beside" } else { "under" };
        let message = |count| {
            format!(
                "{count} separate shapes lie {near} the plate, such as at {}, and all are taken as one electrode. If some \
                 are grounds, {remedy}",
                listed(&places)
            )
        };
        self.notes.extend(counted_note("separate_electrodes", &places, message).filter(|_| places.len() > 1));
    }

    /// What lies on the layers with these `names` round one plate. `field` is the one that gave them.
    pub fn named_regions(&mut self, names: &str, field: &str, plate: &Piece) -> Result<Vec<Piece>, Refusal> {
        self.touching(&[select::layers(&self.file, Some(names), field)?, Vec::new()], plate, field, None)
    }

    fn touching(
        &mut self,
        layers: &[Vec<usize>; 2],
        plate: &Piece,
        field: &str,
        role: Option<Role>,
    ) -> Result<Vec<Piece>, Refusal> {
        let near = (NEAR_MISS * plate.bounds.size()).max(self.misalignment.unwrap_or(0.0));
        let (window, slack) = (plate.bounds.grown(near), self.misalignment.map_or(0.0, |_| near));
        let Combined { pieces, mut notes, join } =
            self.combine(layers, window).map_err(|refusal| refusal.within(field))?;
        self.notes.append(&mut notes);
        // A shift may bring a shape under the plate. Anchors and stops that then stay beside it would be faults.
        let reach = if matches!(role, Some(Role::Anchors | Role::Stops)) { join } else { join + slack };
        let (mut own, others): (Vec<Piece>, Vec<Piece>) =
            pieces.into_iter().partition(|piece| plate.touches(piece, reach));
        if own.is_empty() {
            let message = format!(
                "Nothing on that layer touches the plate at {}, as it is drawn. Name another.",
                coordinates(plate.inner_point().into())
            );
            return Err(Refusal::new(message).within(field));
        }
        if role == Some(Role::Stops) {
            let beside = others.iter().filter(|piece| plate.touches(piece, join + slack)).map(Piece::inner_point);
            self.notes.extend(counted_note("stops_beside_plate", &Vec::from_iter(beside), |n| {
                format!(
                    "{n} stops are drawn beside the plate. They are left out, even if `offset` brings them under it"
                )
            }));
        }
        if role == Some(Role::Anchors) {
            self.snap(&mut own, plate, join);
            own.extend(self.near_misses(others, window, join));
        }
        Ok(self.with_arcs(own))
    }

    fn snap(&mut self, anchors: &mut [Piece], plate: &Piece, join: f64) {
        let mut moved = Vec::new();
        for anchor in anchors {
            if let Some((rings, place)) = snap::snapped(anchor, plate, join) {
                *anchor = Piece::new(rings);
                moved.push(place);
            }
        }
        self.notes.extend(counted_note("closed_gaps", &moved, |n| {
            format!("{n} anchors were moved by up to {join:.2e}, to be flush with the plate")
        }));
    }

    /// Those of `anchors` in the window that hold no plate at all. They are kept, so that the result warns of them.
    fn near_misses(&self, mut anchors: Vec<Piece>, window: Bounds, join: f64) -> Vec<Piece> {
        anchors.retain(|anchor| anchor.bounds.meets(window));
        let reach = anchors.iter().fold(Bounds::EMPTY, |all, anchor| all.union(anchor.bounds.grown(join)));
        // Neighbours that are too intricate to expand will have their own anchors.
        let Ok(neighbours) = self.combine(&self.plate_layers, reach) else { return Vec::new() };
        anchors.retain(|anchor| !neighbours.pieces.iter().any(|plate| plate.touches(anchor, join)));
        anchors
    }
}

fn places_of(pieces: &[Piece]) -> Vec<Point> {
    pieces.iter().map(|piece| piece.inner_point().map(|x| rounded(x, 6))).collect()
}

fn listed(places: &[Point]) -> String {
    Vec::from_iter(places.iter().take(MOST_LISTED).map(|&place| coordinates(place.into()))).join(", ")
}
