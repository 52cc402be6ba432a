//! A relay on loopback in front of PostgreSQL, whose connections can fall silent or slow down.

use std::io::{Read, Write};
use std::net::{Shutdown, TcpListener, TcpStream};
use std::sync::Arc;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicU64, AtomicUsize};
use std::time::Duration;

#[derive(Default)]
pub struct Relay {
    pub accepted: AtomicUsize,
    /// Connections numbered below this pass nothing on, and stay open.
    pub silent_below: AtomicUsize,
    /// For each byte towards the server.
    pub delay_microseconds: AtomicU64,
}

impl Relay {
    /// With the URL that leads through it.
    pub fn before(database: &str) -> (Arc<Self>, String) {
        let (relay, listener) = (Arc::new(Self::default()), TcpListener::bind("127.0.0.1:0").unwrap());
        let mut url = url::Url::parse(database).unwrap();
        let target = ("127.0.0.1", url.port().unwrap());
        url.set_port(Some(listener.local_addr().unwrap().port())).unwrap();
        let shared = relay.clone();
        std::thread::spawn(move || {
            for client in listener.incoming().map(Result::unwrap) {
                let (number, server) = (shared.accepted.fetch_add(1, SeqCst), TcpStream::connect(target).unwrap());
                for (from, to, is_slowed) in [(&client, &server, true), (&server, &client, false)] {
                    let (relay, ends) = (shared.clone(), [from, to].map(|end| end.try_clone().unwrap()));
                    std::thread::spawn(move || relay.pass_on(number, ends, is_slowed));
                }
            }
        });
        (relay, url.into())
    }

    fn pass_on(&self, number: usize, [mut from, mut to]: [TcpStream; 2], is_slowed: bool) {
        let mut bytes = [0; 4096];
        to.set_nodelay(true).unwrap();
        while let Ok(count @ 1..) = from.read(&mut bytes) {
            if is_slowed {
                std::thread::sleep(Duration::from_micros(self.delay_microseconds.load(SeqCst) * count as u64));
            }
            if number >= self.silent_below.load(SeqCst) && to.write_all(&bytes[..count]).is_err() {
                break;
            }
        }
        if number >= self.silent_below.load(SeqCst) {
            to.shutdown(Shutdown::Both).ok();
        }
    }
}
