//! Accepts connections, and drops those that are too many or too slow.

use std::io::{self, IoSlice};
use std::pin::{Pin, pin};
use std::sync::Arc;
use std::task::{Context, Poll, ready};
use std::time::Duration;

use axum::Router;
use axum::http::header;
use axum::serve::Listener;
use hyper::server::conn::http1;
use hyper_util::rt::{TokioIo, TokioTimer};
use hyper_util::service::TowerToHyperService;
use tokio::io::{AsyncRead, AsyncWrite, AsyncWriteExt, ReadBuf};
use tokio::net::{TcpListener, TcpStream};
use tokio::sync::Semaphore;
use tokio::task::JoinSet;
use tokio::time::{Sleep, sleep, timeout};
use tokio_util::sync::CancellationToken;

use super::problem::{Kind, Problem};
use crate::service::ClientLimits;

/// How many connections past the limit may be hearing so at once. Further ones wait to be accepted.
const REFUSALS: usize = 64;
/// The time given to a client that is being turned away.
const PARTING: Duration = Duration::from_secs(2);
const HEADER_BYTES: usize = 64 << 10;

/// Returns after `shutdown`, once the replies under way are sent.
pub async fn accept(mut listener: TcpListener, router: Router, limits: ClientLimits, shutdown: CancellationToken) {
    let places = Arc::new(Semaphore::new(limits.connections));
    let refusal = Router::new().fallback(move || async move {
        let detail = format!("The server has its limit of {} connections open. Try again shortly.", limits.connections);
        ([(header::CONNECTION, "close")], Problem::new(Kind::TooManyConnections, detail))
    });
    let mut open = JoinSet::new();
    loop {
        tokio::select! {
            () = shutdown.cancelled() => break,
            Some(_) = open.join_next() => {}
            // Unlike the listener's own, axum's `accept` waits out errors such as a lack of file descriptors.
            (stream, _) = Listener::accept(&mut listener), if open.len() < limits.connections + REFUSALS => {
                let place = places.clone().try_acquire_owned();
                let (router, patience) = if place.is_ok() { (&router, limits.timeout) } else { (&refusal, PARTING) };
                let conversation = converse(Client { stream, patience, stall: None }, router.clone(), shutdown.clone());
                open.spawn(async move {
                    conversation.await;
                    drop(place);
                });
            }
        }
    }
    drop(listener);
    while open.join_next().await.is_some() {}
}

async fn converse(mut client: Client, router: Router, shutdown: CancellationToken) {
    if let Err(error) = client.stream.set_nodelay(true) {
        tracing::debug!(%error, "could not turn off Nagle's algorithm");
    }
    let mut http = http1::Builder::new();
    // The time for the headers starts when the last reply ends, so it bounds idleness too.
    http.timer(TokioTimer::new()).header_read_timeout(client.patience).max_header_size(HEADER_BYTES);
    let outcome = {
        let mut connection = pin!(http.serve_connection(TokioIo::new(&mut client), TowerToHyperService::new(router)));
        match shutdown.run_until_cancelled(connection.as_mut()).await {
            Some(outcome) => outcome,
            None => {
                connection.as_mut().graceful_shutdown();
                connection.await
            }
        }
    };
    match outcome {
        Err(error) if !error.is_parse() => tracing::debug!(%error, "dropped a connection"),
        _ => drop(shutdown.run_until_cancelled(timeout(PARTING, linger(client.stream))).await),
    }
}

/// Closing with a body unread would reset the connection, and the client would lose the reply that says why.
async fn linger(mut stream: TcpStream) -> io::Result<u64> {
    stream.shutdown().await?;
    tokio::io::copy(&mut stream, &mut tokio::io::sink()).await
}

/// A stream whose writes fail once the other end has read nothing for `patience`.
struct Client {
    stream: TcpStream,
    patience: Duration,
    stall: Option<Pin<Box<Sleep>>>,
}

impl AsyncRead for Client {
    fn poll_read(mut self: Pin<&mut Self>, context: &mut Context, buffer: &mut ReadBuf) -> Poll<io::Result<()>> {
        Pin::new(&mut self.stream).poll_read(context, buffer)
    }
}

impl AsyncWrite for Client {
    fn poll_write(self: Pin<&mut Self>, context: &mut Context, bytes: &[u8]) -> Poll<io::Result<usize>> {
        self.poll_write_vectored(context, &[IoSlice::new(bytes)])
    }

    fn poll_write_vectored(self: Pin<&mut Self>, context: &mut Context, slices: &[IoSlice]) -> Poll<io::Result<usize>> {
        let Self { stream, patience, stall } = self.get_mut();
        if let Poll::Ready(written) = Pin::new(stream).poll_write_vectored(context, slices) {
            *stall = None;
            return Poll::Ready(written);
        }
        ready!(stall.get_or_insert_with(|| Box::pin(sleep(*patience))).as_mut().poll(context));
        Poll::Ready(Err(io::ErrorKind::TimedOut.into()))
    }

    fn is_write_vectored(&self) -> bool {
        true
    }

    fn poll_flush(mut self: Pin<&mut Self>, context: &mut Context) -> Poll<io::Result<()>> {
        Pin::new(&mut self.stream).poll_flush(context)
    }

    fn poll_shutdown(mut self: Pin<&mut Self>, context: &mut Context) -> Poll<io::Result<()>> {
        Pin::new(&mut self.stream).poll_shutdown(context)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[tokio::test]
    async fn writing_to_a_client_that_never_reads_fails() {
        let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
        let _reader = TcpStream::connect(listener.local_addr().unwrap()).await.unwrap();
        let stream = listener.accept().await.unwrap().0;
        let mut client = Client { stream, patience: Duration::from_millis(50), stall: None };
        let error = tokio::io::copy(&mut tokio::io::repeat(0), &mut client).await.unwrap_err();
        assert_eq!(error.kind(), io::ErrorKind::TimedOut);
    }
}
