use std::io::{Cursor, Read};

use serde_json::{Value, json};
use vtkio::model::{Attribute, Attributes, DataSet, Vtk};

use crate::server::{Server, list, number, rectangle};

fn point_array(data: &Attributes, name: &str) -> Vec<f64> {
    match &data.point[..] {
        [Attribute::DataArray(array)] if array.name == name => array.data.clone().cast_into().unwrap(),
        other => panic!("no array {name} in {other:?}"),
    }
}

/// The number of cells, and u.
fn read_vtu(bytes: &[u8]) -> (usize, Vec<f64>) {
    let DataSet::UnstructuredGrid { pieces, .. } = Vtk::parse_xml(bytes).unwrap().data else { panic!("not a grid") };
    let piece = pieces[0].load_piece_data(None).unwrap();
    (piece.cells.types.len(), point_array(&piece.data, "u"))
}

fn numbers(values: &Value) -> Vec<f64> {
    list(values).iter().map(number).collect()
}

#[test]
fn the_table_has_a_row_for_each_point_and_for_a_plate_at_rest() {
    let server = Server::start(1);
    let job = server.submit(&rectangle(json!([0.068, 0.6])));
    let run = &server.result(&job)["runs"][0];
    let reply = server.get(&format!("{job}/result.csv")).expect(200);
    assert!(reply.header("content-type").starts_with("text/csv"));

    let rows = csv::Reader::from_reader(&reply.body[..]).into_deserialize().collect::<Result<Vec<_>, _>>();
    let rows: Vec<std::collections::HashMap<String, String>> = rows.unwrap();
    assert_eq!(rows.len(), 3);
    for (row, point) in rows.iter().zip(list(&run["touchdown_set"]["points"])) {
        let cells = ["time", "x", "y"].map(|column| row[column].parse::<f64>().unwrap());
        assert_eq!(cells, [&run["time"], &point[0], &point[1]].map(number));
    }
    assert_eq!(["index", "epsilon", "outcome", "x"].map(|column| &rows[2][column]), ["1", "0.6", "equilibrium", ""]);
}

#[test]
fn the_field_is_the_same_as_json_and_as_vtu() {
    let server = Server::start(1);
    let job = server.submit(&rectangle(json!(0.02)));
    let run = &server.result(&job)["runs"][0];
    let solution = server.get_json(&format!("{job}/runs/0/solution.json"));
    let (cells, u) = read_vtu(&server.get(&format!("{job}/runs/0/solution.vtu")).expect(200).body);

    assert_eq!((cells, u.len()), (list(&solution["cells"]).len(), list(&solution["points"]).len()));
    assert_eq!(run["stats"]["triangles"], cells);
    assert!(u == numbers(&solution["u"]));
    assert!((-0.991..-0.95).contains(&u.into_iter().fold(0.0, f64::min)));
    assert!(!list(&solution["firefront"]).is_empty() && run["prediction"].get("firefront").is_none());
}

#[test]
fn the_series_holds_each_snapshot_reached_and_the_stop() {
    let server = Server::start(1);
    let mut request = rectangle(json!(0.1));
    request["snapshots"] = json!([0.2, 0.1, 0.2, 5]);
    let job = server.submit(&request);
    let run = &server.result(&job)["runs"][0];
    assert_eq!(run["snapshots"], json!([0.1, 0.2]));
    assert!(list(&run["warnings"]).iter().any(|warning| warning["code"] == "snapshot_not_reached"));

    let download = server.get(&format!("{job}/runs/0/series.zip")).expect(200).body;
    let mut archive = zip::ZipArchive::new(Cursor::new(download)).unwrap();
    let mut file = |name: &str| {
        let mut text = String::new();
        archive.by_name(name).unwrap().read_to_string(&mut text).unwrap();
        text
    };
    let index = file("series.pvd");
    assert_eq!(index.matches("<DataSet").count(), 3);
    assert!(index.contains(r#"timestep="0.2" part="0" file="u_001.vtu""#), "{index}");
    let fields = ["u_000.vtu", "u_001.vtu", "u_002.vtu"].map(|name| read_vtu(file(name).as_bytes()).1);
    assert!(fields.iter().map(|u| u.iter().copied().fold(0.0, f64::min)).is_sorted_by(|a, b| a > b));

    let second = server.get_json(&format!("{job}/runs/0/solution.json?snapshot=1"));
    assert!(second["time"] == 0.2 && numbers(&second["u"]) == fields[1]);
    server.get(&format!("{job}/runs/0/solution.vtu?snapshot=2")).problem(404, "The run has 2");
}

#[test]
fn the_series_of_a_plate_at_rest_never_goes_back_in_time() {
    let server = Server::start(1);
    let mut request = rectangle(json!(0.6));
    request["snapshots"] = json!([0.1, 1000]);
    let job = server.submit(&request);
    server.result(&job);
    let download = server.get(&format!("{job}/runs/0/series.zip")).expect(200).body;
    let mut archive = zip::ZipArchive::new(Cursor::new(download)).unwrap();
    let index = std::io::read_to_string(archive.by_name("series.pvd").unwrap()).unwrap();
    let times: Vec<f64> =
        index.split("timestep=\"").skip(1).map(|rest| rest.split('"').next().unwrap().parse().unwrap()).collect();
    assert!(times.len() >= 2 && times.is_sorted(), "{index}");
}

#[test]
fn the_skeleton_file_has_each_branch_with_its_radii() {
    let server = Server::start(1);
    let job = server.submit(&rectangle(Value::Null));
    let result = server.result(&job);
    let file = server.get(&format!("{job}/skeleton.vtp")).expect(200).body;
    let DataSet::PolyData { pieces, .. } = Vtk::parse_xml(&file[..]).unwrap().data else { panic!("not poly data") };
    let piece = pieces[0].load_piece_data(None).unwrap();
    let radii: Vec<f64> =
        list(&result["skeleton"]["branches"]).iter().flat_map(|branch| numbers(&branch["radii"])).collect();
    assert_eq!((piece.num_lines(), point_array(&piece.data, "radius")), (5, radii));
}

#[test]
fn a_table_has_a_byte_order_mark_only_if_it_is_more_than_ascii() {
    let server = Server::start(0);
    for (unit, start) in [("um", "index,"), ("µm", "\u{FEFF}index,")] {
        let mut request = rectangle(json!(0.1));
        request["device"] = json!({"length_unit": unit, "youngs_modulus": "160 GPa", "poisson_ratio": 0.2, "thickness": "0.1 um", "gap": "0.1 um"});
        let job = server.submit(&request);
        assert!(server.get(&format!("{job}/result.csv?table=runs")).text().starts_with(start), "{unit}");
        assert!(server.get(&format!("{job}/result.csv?table=ramp")).text().starts_with(start), "{unit}");
    }
}
