//! A run's fields in time as one zip archive: `series.pvd` and a `.vtu` file for each time.

use std::io::{Cursor, Result, Write};

use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use super::vtk::{self, FieldUnits};
use study::Field;

/// Takes the fields one by one, so that only one is unpacked at once. A field that is no later than the
/// one before is left out: a plate can come to rest, and its run stop, before the last snapshot.
pub fn archive(fields: impl Iterator<Item = Result<Field>>, units: &FieldUnits) -> Result<Vec<u8>> {
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    let (mut entries, mut latest) = (String::new(), f64::NEG_INFINITY);
    for (index, field) in fields.enumerate() {
        let (field, name) = (field?, format!("u_{index:03}.vtu"));
        if field.time <= latest {
            continue;
        }
        latest = field.time;
        let time = units.seconds(&field).unwrap_or(field.time);
        entries += &format!("    <DataSet timestep=\"{time:?}\" part=\"0\" file=\"{name}\"/>\n");
        archive.start_file(name, SimpleFileOptions::default())?;
        archive.write_all(&vtk::field(&field, units)?)?;
    }
    archive.start_file("series.pvd", SimpleFileOptions::default())?;
    writeln!(archive, "<?xml version=\"1.0\"?>\n<VTKFile type=\"Collection\" version=\"1.0\">")?;
    let measure = if units.time_unit_seconds.is_some() { "seconds" } else { "scaled time" };
    writeln!(archive, "  <!-- Each timestep is in {measure}. -->")?;
    writeln!(archive, "  <Collection>\n{entries}  </Collection>\n</VTKFile>")?;
    Ok(archive.finish()?.into_inner())
}
