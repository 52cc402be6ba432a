//! VTK's XML files, for ParaView and the like.

use std::io::{Error, Result};

use vtkio::model::{
    Attribute, Attributes, ByteOrder, CellType, Cells, DataSet, IOBuffer, PolyDataPiece, UnstructuredGridPiece,
    Version, VertexNumbers, Vtk,
};

use crate::study::Field;
use crate::study::result::Branch;

/// A `.vtu` file of the mesh, with the point array `u`.
pub fn field(field: &Field) -> Result<Vec<u8>> {
    let nodes = field.nodes_per_cell();
    let cell_type = match field.degree {
        1 => CellType::Triangle,
        2 => CellType::QuadraticTriangle,
        _ => CellType::LagrangeTriangle,
    };
    let count = field.cells.len() / nodes;
    let cell_verts = VertexNumbers::XML {
        connectivity: field.cells.iter().map(|&node| node.into()).collect(),
        offsets: (1..=count).map(|cell| (cell * nodes) as u64).collect(),
    };
    write(DataSet::inline(UnstructuredGridPiece {
        points: in_space(&field.points),
        cells: Cells { cell_verts, types: vec![cell_type; count] },
        data: point_array("u", field.u.clone()),
    }))
}

/// A `.vtp` file of the branches, with their distance to the edge as the point array `radius`.
pub fn skeleton(branches: &[Branch]) -> Result<Vec<u8>> {
    let (mut points, mut radii) = (Vec::new(), Vec::new());
    // A disk's skeleton is a lone point, which VTK cannot draw as a line.
    let [mut dots, mut lines] = [(); 2].map(|()| (Vec::new(), Vec::new()));
    for branch in branches {
        let (connectivity, offsets) = if branch.points.len() == 1 { &mut dots } else { &mut lines };
        connectivity.extend((points.len() as u64..).take(branch.points.len()));
        offsets.push(connectivity.len() as u64);
        points.extend(&branch.points);
        radii.extend(&branch.radii);
    }
    let [verts, lines] = [dots, lines]
        .map(|(connectivity, offsets)| (!offsets.is_empty()).then_some(VertexNumbers::XML { connectivity, offsets }));
    let data = point_array("radius", radii);
    write(DataSet::inline(PolyDataPiece { points: in_space(&points), verts, lines, polys: None, strips: None, data }))
}

fn in_space(points: &[[f64; 2]]) -> IOBuffer {
    IOBuffer::F64(points.iter().flat_map(|&[x, y]| [x, y, 0.0]).collect())
}

fn point_array(name: &str, values: Vec<f64>) -> Attributes {
    Attributes { point: vec![Attribute::scalars(name, 1).with_data(values)], cell: Vec::new() }
}

fn write(data: DataSet) -> Result<Vec<u8>> {
    let version = Version::new_xml(1, 0);
    let file = Vtk { version, title: String::new(), byte_order: ByteOrder::LittleEndian, data, file_path: None };
    let mut bytes = Vec::new();
    file.write_xml(&mut bytes).map_err(|error| Error::other(error.to_string()))?;
    Ok(bytes)
}
