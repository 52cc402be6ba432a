use crate::server::{Server, project_file};

#[test]
fn the_committed_document_is_the_one_served() {
    let served = format!("{:#}\n", Server::start(0).get_json("/openapi.json"));
    let path = project_file("openapi/openapi.json");
    if std::env::var_os("UPDATE_OPENAPI").is_some() {
        std::fs::write(&path, &served).unwrap();
    }
    let committed = std::fs::read_to_string(path).unwrap();
    assert!(committed == served, "openapi/openapi.json is stale: run `UPDATE_OPENAPI=1 cargo test openapi`");
}

#[test]
fn the_probes_and_the_docs_answer() {
    let server = Server::start(0);
    for probe in ["/healthz", "/readyz"] {
        assert_eq!(server.get(probe).expect(200).text(), "ok\n");
    }
    assert!(server.get("/docs/").expect(200).text().contains("swagger-ui"));
    let setup = server.get("/docs/swagger-initializer.js").expect(200).text();
    assert!(setup.contains(r#""validatorUrl": "none""#) && setup.contains("/openapi.json"), "{setup}");
}
