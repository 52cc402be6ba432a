use std::io::Write;
use std::net::TcpStream;

use serde_json::{Value, json};

use crate::server::{Reply, Server, endless_run, eventually, list, number, rectangle};

fn call(server: &Server, route: &str, body: Value) -> Reply {
    server.send("POST", &format!("/umbridge/{route}"), body.to_string().as_bytes())
}

fn evaluation(epsilon: f64, config: Value) -> Value {
    json!({"name": "touchdown", "input": [[epsilon]], "config": config})
}

#[track_caller]
fn assert_error(reply: Reply, status: u16, kind: &str, words: &str) {
    let body = reply.expect(status).json();
    let message = body["error"]["message"].as_str().unwrap();
    assert!(body == json!({"error": {"type": kind, "message": message}}) && message.contains(words), "{body}");
}

#[test]
fn the_model_describes_itself_and_gives_what_a_job_gives() {
    let server = Server::start(1);
    assert_eq!(server.get_json("/umbridge/Info"), json!({"protocolVersion": 1.0, "models": ["touchdown"]}));
    let about = |route| call(&server, route, json!({"name": "touchdown"})).expect(200).json();
    assert_eq!([about("InputSizes"), about("OutputSizes")], [json!({"inputSizes": [1]}), json!({"outputSizes": [3]})]);
    let support = json!({"Evaluate": true, "Gradient": false, "ApplyJacobian": false, "ApplyHessian": false});
    assert_eq!(about("ModelInfo"), json!({"support": support}));

    let run = &server.result(&server.submit(&rectangle(json!(0.068))))["runs"][0];
    let point = &run["touchdown_set"]["points"][0];
    let output = call(&server, "Evaluate", evaluation(0.068, json!({}))).expect(200).json();
    assert_eq!(output, json!({"output": [[run["time"], point[0], point[1]]]}));

    let disk = json!({"geometry": {"outer": {"circle": {"center": [3, 4], "radius": 1}}}});
    let at_rest = &call(&server, "Evaluate", evaluation(1.0, disk)).expect(200).json()["output"][0];
    assert!(at_rest[0] == -1.0 && (number(&at_rest[1]) - 3.0).hypot(number(&at_rest[2]) - 4.0) < 1e-2, "{at_rest}");
}

#[test]
fn errors_have_the_protocols_form_and_the_name_is_checked_first() {
    let server = Server::start(0);
    for route in ["ModelInfo", "InputSizes", "OutputSizes", "Evaluate", "Gradient"] {
        assert_error(call(&server, route, json!({"name": "other", "input": 3})), 400, "ModelNotFound", "`other`");
    }
    for route in ["Gradient", "ApplyJacobian", "ApplyHessian"] {
        assert_error(call(&server, route, json!({"name": "touchdown"})), 400, "UnsupportedFeature", "derivatives");
    }
    for (body, words) in [
        (json!({"name": "touchdown", "input": [[0.1, 0.2]]}), "/input:"),
        (evaluation(-1.0, json!({})), "/input/0/0:"),
        (evaluation(0.1, json!({"geometri": {}})), "/config/geometri:"),
        (evaluation(0.1, json!({"epsilon": 0.2})), "/config/epsilon:"),
    ] {
        assert_error(call(&server, "Evaluate", body), 400, "InvalidInput", words);
    }
    assert_error(server.send("POST", "/umbridge/Evaluate", b"{"), 400, "InvalidInput", "line 1");
    assert_eq!(server.get_json("/v1/jobs")["jobs"], json!([]));
}

#[test]
fn tokens_and_limits_hold() {
    let server = Server::with(0, &["--max-queued-tasks", "3"]);
    server.submit(&rectangle(json!(0.1)));
    let refused = call(&server, "Evaluate", evaluation(0.1, json!({})));
    assert!(refused.has_header("retry-after"));
    assert_error(refused, 429, "ServiceError", "tasks queued");

    let token = server.token("ada");
    eventually(|| server.get("/umbridge/Info").status == 401);
    assert_error(call(&server, "Evaluate", evaluation(0.1, json!({}))), 401, "ServiceError", "needs a token");
    server.get_with("/umbridge/Info", &[("authorization", &token)]).expect(200);
    // The client turns the address's password into a header.
    let with_password = |password: &str| {
        let agent = ureq::Agent::config_builder().http_status_as_error(false).proxy(None).build().new_agent();
        agent.get(format!("http://ada:{password}@{}/umbridge/Info", server.address())).call().unwrap().status()
    };
    assert_eq!([with_password(token.trim_start_matches("Bearer ")), with_password("wrong")], [200, 401]);
}

#[test]
fn an_evaluation_that_nobody_waits_for_is_cancelled() {
    let (server, mut config) = (Server::start(1), endless_run());
    config["epsilon"] = Value::Null;
    let (body, mut client) = (evaluation(0.001, config).to_string(), TcpStream::connect(server.address()).unwrap());
    write!(
        client,
        "POST /umbridge/Evaluate HTTP/1.1\r\nhost: localhost\r\ncontent-length: {}\r\n\r\n{body}",
        body.len()
    )
    .unwrap();
    let has_job =
        |server: &Server, status: &str| list(&server.get_json(&format!("/v1/jobs?status={status}"))["jobs"]).len() == 1;
    eventually(|| has_job(&server, "running"));
    drop(client);
    eventually(|| has_job(&server, "cancelled"));

    let hurried = Server::with(0, &["--max-wait", "0.05s"]);
    assert_error(call(&hurried, "Evaluate", evaluation(0.1, json!({}))), 503, "EvaluationFailed", "--max-wait");
    eventually(|| has_job(&hurried, "cancelled"));
}
