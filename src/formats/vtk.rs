//! VTK's XML files, for ParaView and the like.

use std::io::{Result, Write};

use base64::Engine;
use base64::engine::general_purpose::STANDARD;

use study::result::Branch;
use study::{Field, Units};

/// VTK's numbers for cells.
const TRIANGLE: u8 = 5;
const QUADRATIC_TRIANGLE: u8 = 22;
const LAGRANGE_TRIANGLE: u8 = 69;

/// What a device's field is measured in.
#[derive(Clone, Default)]
pub struct FieldUnits {
    pub lengths: Option<Units>,
    /// What a `time` of 1 is.
    pub time_unit_seconds: Option<f64>,
}

impl FieldUnits {
    pub fn seconds(&self, field: &Field) -> Option<f64> {
        self.time_unit_seconds.map(|unit| field.time * unit)
    }

    /// VTK has no place for units but values of the whole file, whose names say what they are.
    fn field_data(&self, field: &Field) -> String {
        let metres = self.lengths.as_ref().map(|units| units.metres_per_length_unit);
        let named = [("metres_per_length_unit", metres), ("time_seconds", self.seconds(field))];
        let scalar = |(name, value): (&str, Option<f64>)| {
            let attributes = format!(r#"type="Float64" Name="{name}" NumberOfTuples="1" format="ascii""#);
            Some(format!("<DataArray {attributes}>{:e}</DataArray>\n", value?))
        };
        let arrays: String = named.into_iter().filter_map(scalar).collect();
        if arrays.is_empty() { arrays } else { format!("<FieldData>\n{arrays}</FieldData>\n") }
    }
}

/// A `.vtu` file of the mesh, with the point array `u` and any further ones.
pub fn field(field: &Field, units: &FieldUnits) -> Result<Vec<u8>> {
    let cell_type = match field.degree {
        1 => TRIANGLE,
        2 => QUADRATIC_TRIANGLE,
        _ => LAGRANGE_TRIANGLE,
    };
    let (nodes, count) = (field.nodes_per_cell(), field.cells.len() / field.nodes_per_cell());
    let connectivity = field.cells.iter().map(|&node| node as usize);
    let cells = cell_arrays(connectivity, (1..=count).map(|cell| cell * nodes));
    let types = array("UInt8", "types", 1, &vec![cell_type; count]);
    let counts = format!(r#"NumberOfPoints="{}" NumberOfCells="{count}""#, field.points.len());
    let further = field.arrays.iter().map(|(name, values)| (name.as_str(), values));
    let points = points(&field.points, &[("u", &field.u)].into_iter().chain(further).collect::<Vec<_>>());
    file("UnstructuredGrid", &units.field_data(field), &counts, &format!("{points}<Cells>\n{cells}{types}</Cells>\n"))
}

/// A `.vtp` file of the branches, with their distance to the edge as the point array `radius`.
pub fn skeleton(branches: &[Branch]) -> Result<Vec<u8>> {
    let (mut places, mut radii) = (Vec::new(), Vec::new());
    // A disk's skeleton is a lone point, which VTK cannot draw as a line.
    let [mut dots, mut lines] = [(); 2].map(|()| (Vec::new(), Vec::new()));
    for branch in branches {
        let (connectivity, offsets) = if branch.points.len() == 1 { &mut dots } else { &mut lines };
        connectivity.extend((places.len()..).take(branch.points.len()));
        offsets.push(connectivity.len());
        places.extend(&branch.points);
        radii.extend(&branch.radii);
    }
    let mut counts = format!(r#"NumberOfPoints="{}""#, places.len());
    let mut body = points(&places, &[("radius", &radii)]);
    for (tag, (connectivity, offsets)) in [("Verts", dots), ("Lines", lines)] {
        counts += &format!(r#" NumberOf{tag}="{}""#, offsets.len());
        if !offsets.is_empty() {
            body += &format!("<{tag}>\n{}</{tag}>\n", cell_arrays(connectivity.into_iter(), offsets.into_iter()));
        }
    }
    file("PolyData", "", &counts, &body)
}

/// The first of `values` is the one shown.
fn points(places: &[[f64; 2]], values: &[(&str, &Vec<f64>)]) -> String {
    let coordinates = reals("Points", 3, places.iter().flat_map(|&[x, y]| [x, y, 0.0]));
    let arrays: String = values.iter().map(|(name, values)| reals(name, 1, values.iter().copied())).collect();
    format!("<PointData Scalars=\"{}\">\n{arrays}</PointData>\n<Points>\n{coordinates}</Points>\n", values[0].0)
}

fn cell_arrays(connectivity: impl Iterator<Item = usize>, offsets: impl Iterator<Item = usize>) -> String {
    indices("connectivity", connectivity) + &indices("offsets", offsets)
}

/// Signed, since NumPy makes floats of a sum of signed and unsigned ones, and meshio then fails.
fn indices(name: &str, values: impl Iterator<Item = usize>) -> String {
    array("Int64", name, 1, &values.flat_map(|value| (value as i64).to_le_bytes()).collect::<Vec<_>>())
}

fn reals(name: &str, components: usize, values: impl Iterator<Item = f64>) -> String {
    array("Float64", name, components, &values.flat_map(f64::to_le_bytes).collect::<Vec<_>>())
}

fn array(kind: &str, name: &str, components: usize, bytes: &[u8]) -> String {
    let data = STANDARD.encode([&(bytes.len() as u64).to_le_bytes(), bytes].concat());
    // With a count of one, meshio gives a column and not a vector.
    let count = if components > 1 { format!(r#" NumberOfComponents="{components}""#) } else { String::new() };
    format!("<DataArray type=\"{kind}\" Name=\"{name}\"{count} format=\"binary\">{data}</DataArray>\n")
}

fn file(kind: &str, field_data: &str, counts: &str, body: &str) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    writeln!(bytes, r#"<VTKFile type="{kind}" version="1.0" byte_order="LittleEndian" header_type="UInt64">"#)?;
    writeln!(bytes, "<{kind}>\n{field_data}<Piece {counts}>\n{body}</Piece>\n</{kind}>\n</VTKFile>")?;
    Ok(bytes)
}
