//! A bare connection, for what an HTTP client will not do: stall, stop halfway, or read a stream in pieces.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;

use crate::server::{PATIENCE, Server};

pub struct Wire(BufReader<TcpStream>);

impl Wire {
    pub fn open(server: &Server, text: &str) -> Self {
        let mut stream = TcpStream::connect(server.address()).unwrap();
        stream.set_read_timeout(Some(PATIENCE)).unwrap();
        stream.write_all(text.as_bytes()).unwrap();
        Self(BufReader::new(stream))
    }

    /// The server closes the connection after its reply.
    pub fn get(server: &Server, path: &str, headers: &str) -> Self {
        Self::open(server, &format!("GET {path} HTTP/1.1\r\nhost: localhost\r\nconnection: close\r\n{headers}\r\n"))
    }

    pub fn write(&mut self, text: &str) -> std::io::Result<()> {
        self.0.get_mut().write_all(text.as_bytes())
    }

    /// The next line that starts with `start`.
    pub fn read_until(&mut self, start: &str) -> String {
        let mut lines = self.0.by_ref().lines().map(Result::unwrap);
        lines.find(|line| line.starts_with(start)).unwrap_or_else(|| panic!("the reply ended before {start}"))
    }

    pub fn read_to_end(mut self) -> String {
        let mut text = String::new();
        self.0.read_to_string(&mut text).unwrap();
        text
    }
}
