use serde_json::{Value, json};

use crate::server::{Reply, Server, list, number, project_file};

/// A bridge in micrometres: a strip with a hole, and an anchor under each end.
fn bridge() -> Vec<u8> {
    let strip = |layer: &str, x: [i32; 2]| {
        let vertices = [(x[0], 0), (x[1], 0), (x[1], 20), (x[0], 20)].map(|(x, y)| format!("10\n{x}\n20\n{y}\n"));
        format!("0\nLWPOLYLINE\n8\n{layer}\n90\n4\n70\n1\n{}", vertices.concat())
    };
    let entities = [strip("BODY", [0, 120]), strip("POSTS", [0, 10]), strip("POSTS", [110, 120])].concat();
    format!(
        "0\nSECTION\n2\nHEADER\n9\n$ACADVER\n1\nAC1015\n9\n$INSUNITS\n70\n13\n0\nENDSEC\n0\nSECTION\n2\nENTITIES\n{entities}\
         0\nCIRCLE\n8\nETCH\n10\n60\n20\n10\n40\n3\n0\nENDSEC\n0\nEOF\n"
    )
    .into()
}

fn submit(server: &Server, job: &Value, file: &[u8]) -> Reply {
    let head = |name| format!("--cut\r\ncontent-disposition: form-data; name=\"{name}\"\r\n\r\n");
    let body = [format!("{}{job}\r\n{}", head("job"), head("outline")).as_bytes(), file, b"\r\n--cut--\r\n"].concat();
    server.send_with("POST", "/v1/jobs", &[("content-type", "multipart/form-data; boundary=cut")], &body)
}

fn bridge_job() -> Value {
    json!({
        "outline": {"layer": "BODY", "minus": "ETCH", "anchors": "POSTS"},
        "edges": {"outer": "free", "holes": "free"},
        "device": {"youngs_modulus": "169 GPa", "poisson_ratio": 0.22, "thickness": "2 um", "gap": "1 um"},
        "pull_in": true
    })
}

#[test]
fn a_file_gives_its_plates_or_lists_what_it_holds() {
    let server = Server::start(0);
    let read = |query: &str| server.send("POST", &format!("/v1/outlines{query}"), &bridge());
    let found = read("?cell=&layer=body&minus=ETCH").expect(200).json();
    assert!(found["unit"] == "um" && found["plates"][0]["hole_count"] == 1, "{found}");
    assert!((number(&found["plates"][0]["area"]) - (2400.0 - 9.0 * std::f64::consts::PI)).abs() < 1e-6);
    assert_eq!(list(&read("?layer=POSTS").expect(200).json()["plates"]).len(), 2);
    for query in ["", "?layer=METAL"] {
        let problem = read(query).problem(422, "`BODY`");
        assert!(problem["parameter"] == "layer" && list(&problem["choices"]).len() == 3, "{problem}");
    }
    assert_eq!(server.get_json("/v1/jobs")["jobs"], json!([]));
}

#[test]
fn one_form_takes_a_file_to_its_pull_in_voltage() {
    let server = Server::start(1);
    let job = submit(&server, &bridge_job(), &bridge()).expect(202).header("location").to_owned();
    let typed = json!({
        "geometry": {"outer": {"rectangle": {"width": 100, "height": 20}}, "holes": [{"circle": {"radius": 3}}]},
        "edges": {"outer": ["free", "clamped", "free", "clamped"], "holes": "free"},
        "device": server.get_json(&format!("{job}/request"))["device"],
        "pull_in": true
    });
    assert_eq!(typed["device"]["length_unit"], "um");
    let [from_file, by_hand] =
        [job, server.submit(&typed)].map(|job| number(&server.result(&job)["pull_in"]["voltage"]));
    assert!((from_file / by_hand - 1.0).abs() < 1e-4, "{from_file} and {by_hand}");
}

#[test]
fn a_job_that_disagrees_with_its_file_is_refused() {
    let server = Server::start(0);
    let refused = |change: &dyn Fn(&mut Value), words| {
        let mut job = bridge_job();
        change(&mut job);
        submit(&server, &job, &bridge()).problem(422, words)["pointer"].clone()
    };
    assert_eq!(refused(&|job| job["device"]["length_unit"] = "mm".into(), "file"), "/device/length_unit");
    assert_eq!(refused(&|job| job["outline"]["layer"] = "POSTS".into(), "2 plates"), "/outline/plate");
    assert_eq!(refused(&|job| job["outline"]["anchors"] = "PADS".into(), "`POSTS`"), "/outline/anchors");
    assert_eq!(refused(&|job| job["geometry"] = json!({}), "outline file"), "/geometry");
    server.send("POST", "/v1/jobs", bridge_job().to_string().as_bytes()).problem(422, "-F outline=@");
}

/// Public files that may not be part of the project, with an INDEX.tsv of what each holds.
#[test]
#[ignore = "needs ../shared/outlines"]
fn the_public_files_give_their_plates_and_solve() {
    let (server, folder) = (Server::start(2), project_file("../shared/outlines"));
    let mut jobs = Vec::new();
    for row in std::fs::read_to_string(folder.join("INDEX.tsv")).unwrap().lines().skip(1) {
        let [file, cell, layer, minus, plates, holes, area, ..] = row.split('\t').collect::<Vec<_>>()[..] else {
            panic!("{row}")
        };
        let path = format!("/v1/outlines?cell={cell}&layer={layer}&minus={minus}");
        let found = server.send("POST", &path, &std::fs::read(folder.join(file)).unwrap()).expect(200).json();
        let found = list(&found["plates"]);
        let total = |field: &str| found.iter().map(|plate| number(&plate[field])).sum::<f64>();
        assert_eq!([found.len().to_string(), total("hole_count").to_string()], [plates, holes], "{file}");
        assert!((total("area") / area.parse::<f64>().unwrap() - 1.0).abs() < 1e-3, "{file}: {}", total("area"));
        if let [plate] = found {
            jobs.push((
                file.to_owned(),
                server.submit(&json!({"geometry": plate["geometry"], "epsilon": total("area") / 1000.0})),
            ));
        }
    }
    for (file, job) in jobs {
        let run = &server.result(&job)["runs"][0];
        println!("{file}: {} {} {}", run["outcome"], run["time_error"], run["stats"]);
        assert!(list(&run["warnings"]).iter().all(|warning| warning["code"] != "tolerance_not_met"), "{file}: {run}");
    }

    let relay = json!({
        "outline": {"layer": "4/0", "minus": "5/0", "anchors": "1/0"},
        "edges": {"outer": "free", "holes": "free", "poisson_ratio": 0.22},
        "pull_in": true
    });
    let job = submit(&server, &relay, &std::fs::read(folder.join("nem_relay.gds")).unwrap()).expect(202);
    let mut pull_in = server.result(job.header("location"))["pull_in"].take();
    pull_in["curve"].take();
    println!("the relay: {pull_in}");
    assert!((number(&pull_in["lambda"]) / 0.00480 - 1.0).abs() < 1e-2);
}
