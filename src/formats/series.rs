//! A run's fields in time as one zip archive: `series.pvd` and a `.vtu` file for each time.

use std::io::{Cursor, Result, Write};

use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use super::vtk;
use crate::study::Field;

/// Takes the fields one by one, so that only one is unpacked at once. A field that is no later than the
/// one before is left out: a plate can come to rest, and its run stop, before the last snapshot.
pub fn archive(fields: impl Iterator<Item = Result<Field>>) -> Result<Vec<u8>> {
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    let (mut entries, mut latest) = (String::new(), f64::NEG_INFINITY);
    for (index, field) in fields.enumerate() {
        let (field, name) = (field?, format!("u_{index:03}.vtu"));
        if field.time <= latest {
            continue;
        }
        latest = field.time;
        entries += &format!("    <DataSet timestep=\"{:?}\" part=\"0\" file=\"{name}\"/>\n", field.time);
        archive.start_file(name, SimpleFileOptions::default())?;
        archive.write_all(&vtk::field(&field)?)?;
    }
    archive.start_file("series.pvd", SimpleFileOptions::default())?;
    writeln!(archive, "<?xml version=\"1.0\"?>\n<VTKFile type=\"Collection\" version=\"1.0\">")?;
    writeln!(archive, "  <Collection>\n{entries}  </Collection>\n</VTKFile>")?;
    Ok(archive.finish()?.into_inner())
}
