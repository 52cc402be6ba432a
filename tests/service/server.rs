//! A running `touchdown serve`, and a client for it.

use std::fs::File;
use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::time::{Duration, Instant};

use rustix::process::{Pid, Signal, kill_process};
use serde_json::{Value, json};
use tempfile::TempDir;
use ureq::http;

/// Only a hang reaches this.
pub const PATIENCE: Duration = Duration::from_secs(240);
const LOG: &str = "log";

pub struct Server {
    process: Child,
    url: String,
    agent: ureq::Agent,
    setup: Setup,
}

/// What stays the same over a restart.
struct Setup {
    folder: TempDir,
    flags: Vec<String>,
    log_level: Option<&'static str>,
}

pub struct Reply {
    pub status: u16,
    headers: http::HeaderMap,
    pub body: Vec<u8>,
}

impl Server {
    pub fn start(workers: usize) -> Self {
        Self::with(workers, &[])
    }

    pub fn with(workers: usize, flags: &[&str]) -> Self {
        Self::set_up(Setup::new(flags, None), workers)
    }

    /// Keeps its log at `level` for `log` to read.
    pub fn logging(workers: usize, level: &'static str, flags: &[&str]) -> Self {
        Self::set_up(Setup::new(flags, Some(level)), workers)
    }

    fn set_up(setup: Setup, workers: usize) -> Self {
        let (process, url) = setup.launch(workers);
        let config = ureq::Agent::config_builder().http_status_as_error(false).proxy(None);
        Self { process, url, agent: config.timeout_global(Some(PATIENCE)).build().new_agent(), setup }
    }

    pub fn address(&self) -> &str {
        self.url.trim_start_matches("http://")
    }

    pub fn pid(&self) -> Pid {
        Pid::from_child(&self.process)
    }

    /// Where the database is.
    pub fn folder(&self) -> &Path {
        self.setup.folder.path()
    }

    pub fn log(&self) -> String {
        std::fs::read_to_string(self.folder().join(LOG)).unwrap()
    }

    /// Runs another command on the same database. Gives its output, or else its complaint.
    pub fn run(&self, arguments: &[&str]) -> Result<String, String> {
        let output = command(&self.setup.folder).args(arguments).output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        if output.status.success() { Ok(text(output.stdout)) } else { Err(text(output.stderr)) }
    }

    /// A new token, as the value of an `Authorization` header.
    pub fn token(&self, user: &str) -> String {
        format!("Bearer {}", self.run(&["token", "create", user]).unwrap().trim())
    }

    /// Stops the process with `signal`, and starts another on the same database.
    pub fn restart(&mut self, signal: Signal, workers: usize) -> ExitStatus {
        kill_process(self.pid(), signal).unwrap();
        let status = self.process.wait().unwrap();
        (self.process, self.url) = self.setup.launch(workers);
        status
    }

    /// Kills the process, and starts another at the same address once `meanwhile` has run.
    pub fn interrupt_service(&mut self, workers: usize, meanwhile: impl FnOnce()) {
        self.process.kill().and_then(|()| self.process.wait()).unwrap();
        meanwhile();
        self.setup.flags.extend(["--listen".into(), self.address().to_owned()]);
        (self.process, self.url) = self.setup.launch(workers);
    }

    pub fn send(&self, method: &str, path: &str, body: &[u8]) -> Reply {
        self.send_with(method, path, &[], body)
    }

    /// Labels the body as `curl -d` does.
    pub fn send_with(&self, method: &str, path: &str, headers: &[(&str, &str)], body: &[u8]) -> Reply {
        let request = http::Request::builder().method(method).uri(format!("{}{path}", self.url));
        let request = headers.iter().fold(request, |request, &(name, value)| request.header(name, value));
        let response = match body {
            [] => self.agent.run(request.body(()).unwrap()),
            _ if headers.iter().any(|(name, _)| *name == "content-type") => self.agent.run(request.body(body).unwrap()),
            _ => {
                self.agent.run(request.header("content-type", "application/x-www-form-urlencoded").body(body).unwrap())
            }
        };
        let (head, mut body) = response.unwrap().into_parts();
        Reply { status: head.status.as_u16(), headers: head.headers, body: body.with_config().read_to_vec().unwrap() }
    }

    pub fn get(&self, path: &str) -> Reply {
        self.send("GET", path, b"")
    }

    pub fn get_with(&self, path: &str, headers: &[(&str, &str)]) -> Reply {
        self.send_with("GET", path, headers, b"")
    }

    #[track_caller]
    pub fn get_json(&self, path: &str) -> Value {
        self.get(path).expect(200).json()
    }

    /// Returns the job's path.
    #[track_caller]
    pub fn submit(&self, request: &Value) -> String {
        self.send("POST", "/v1/jobs", request.to_string().as_bytes()).expect(202).header("location").to_owned()
    }

    /// Waits for the job to succeed.
    #[track_caller]
    pub fn result(&self, job: &str) -> Value {
        let ended = self.get_json(&format!("{job}?wait={}", PATIENCE.as_secs()));
        assert_eq!(ended["status"], "succeeded", "{ended}");
        self.get_json(&format!("{job}/result"))
    }

    #[track_caller]
    pub fn poll_until(&self, job: &str, reached: impl Fn(&Value) -> bool) -> Value {
        let start = Instant::now();
        loop {
            let state = self.get_json(job);
            if reached(&state) {
                return state;
            }
            assert!(state["finished_at"].is_null() && start.elapsed() < PATIENCE, "{state}");
            std::thread::sleep(Duration::from_millis(10));
        }
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        self.process.kill().and_then(|()| self.process.wait()).ok();
    }
}

pub fn command(folder: &TempDir) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_touchdown"));
    for (name, _) in std::env::vars_os().filter(|(name, _)| name.to_string_lossy().starts_with("TOUCHDOWN_")) {
        command.env_remove(name);
    }
    command.current_dir(folder).env("RUST_LOG", "error");
    command
}

pub fn serve_command(folder: &TempDir) -> Command {
    let mut command = command(folder);
    command.arg("serve").env("TOUCHDOWN_LISTEN", "127.0.0.1:0");
    command
}

impl Setup {
    fn new(flags: &[&str], log_level: Option<&'static str>) -> Self {
        Self { folder: TempDir::new().unwrap(), flags: flags.iter().map(|&flag| flag.into()).collect(), log_level }
    }

    fn launch(&self, workers: usize) -> (Child, String) {
        let mut command = serve_command(&self.folder);
        command.args(["--workers", &workers.to_string()]).args(&self.flags);
        if let Some(level) = self.log_level {
            command.env("RUST_LOG", level).stderr(File::create(self.folder.path().join(LOG)).unwrap());
        }
        let mut process = command.stdout(Stdio::piped()).spawn().unwrap();
        let mut line = String::new();
        BufReader::new(process.stdout.take().unwrap()).read_line(&mut line).unwrap();
        (process, line.trim().strip_prefix("listening on ").expect("the server starts").to_owned())
    }
}

#[track_caller]
pub fn eventually(mut holds: impl FnMut() -> bool) {
    let start = Instant::now();
    while !holds() {
        assert!(start.elapsed() < PATIENCE, "it never came true");
        std::thread::sleep(Duration::from_millis(10));
    }
}

impl Reply {
    #[track_caller]
    pub fn expect(self, status: u16) -> Self {
        assert_eq!(self.status, status, "{}", self.text());
        self
    }

    /// Checks that this is a problem document whose detail holds `words`.
    #[track_caller]
    pub fn problem(self, status: u16, words: &str) -> Value {
        let reply = self.expect(status);
        assert_eq!(reply.header("content-type"), "application/problem+json");
        let problem = reply.json();
        assert!(
            problem["status"] == status && problem["type"].is_string() && problem["title"].is_string(),
            "{problem}"
        );
        assert!(problem["detail"].as_str().unwrap().contains(words), "{problem}");
        problem
    }

    pub fn header(&self, name: &str) -> &str {
        self.headers[name].to_str().unwrap()
    }

    pub fn has_header(&self, name: &str) -> bool {
        self.headers.contains_key(name)
    }

    pub fn text(&self) -> String {
        String::from_utf8_lossy(&self.body).into_owned()
    }

    pub fn json(&self) -> Value {
        serde_json::from_slice(&self.body).unwrap()
    }
}

pub fn project_file(path: &str) -> PathBuf {
    PathBuf::from(env!("CARGO_MANIFEST_DIR")).join(path)
}

pub fn rectangle(epsilon: Value) -> Value {
    json!({"geometry": {"outer": {"rectangle": {"width": 2, "height": 1.6}}}, "epsilon": epsilon})
}

/// Far more runs than any test waits for.
pub fn endless_sweep() -> Value {
    rectangle(json!({"from": 0.02, "to": 0.1, "count": 10_000}))
}

/// One run that takes far longer than any test waits.
pub fn endless_run() -> Value {
    let mut request = rectangle(json!(0.001));
    request["solver"] = json!({"method": "paper", "triangles": 40_000, "tolerance": 1e-7});
    request
}

pub fn list(value: &Value) -> &[Value] {
    value.as_array().unwrap_or_else(|| panic!("{value} is no list"))
}

pub fn number(value: &Value) -> f64 {
    value.as_f64().unwrap_or_else(|| panic!("{value} is no number"))
}
