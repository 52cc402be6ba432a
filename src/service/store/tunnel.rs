//! TLS to a PostgreSQL server whose certificate sqlx cannot parse, as it cannot one of X.509 version 1.
//!
//! It serves only the modes in which libpq checks no certificate either. sqlx connects to a private socket, and its
//! bytes go on from there.

use std::io;
use std::path::PathBuf;
use std::sync::Arc;

use rustls::client::danger::{HandshakeSignatureValid, ServerCertVerified, ServerCertVerifier};
use rustls::crypto::CryptoProvider;
use rustls::pki_types::{CertificateDer, ServerName, UnixTime};
use rustls::{ClientConfig, DigitallySignedStruct, SignatureScheme};
use tokio::io::{AsyncRead, AsyncReadExt, AsyncWrite, AsyncWriteExt};
use tokio::net::TcpStream;
use tokio_rustls::TlsConnector;
use tokio_util::task::AbortOnDropHandle;

use crate::service::ciphers;
use crate::service::system::PrivateSocket;

/// PostgreSQL's SSLRequest: its length, and its code.
const ASK_FOR_TLS: [u8; 8] = [0, 0, 0, 8, 0x04, 0xD2, 0x16, 0x2F];

/// It closes when it is dropped.
pub struct Tunnel {
    /// To be given as the `host`.
    pub folder: PathBuf,
    _accepting: AbortOnDropHandle<()>,
}

impl Tunnel {
    pub fn open(host: &str, port: u16) -> io::Result<Self> {
        let (socket, ciphers) = (PrivateSocket::bind(&format!(".s.PGSQL.{port}"))?, Arc::new(ciphers()));
        let config = ClientConfig::builder_with_provider(ciphers.clone()).with_safe_default_protocol_versions();
        let config = config.map_err(io::Error::other)?.dangerous();
        let config = config.with_custom_certificate_verifier(Arc::new(Unchecked(ciphers))).with_no_client_auth();
        let (connector, host) = (TlsConnector::from(Arc::new(config)), host.trim_matches(['[', ']']).to_owned());
        let folder = socket.folder().to_owned();
        let accept = async move {
            loop {
                match socket.accept().await {
                    Ok(client) => drop(tokio::spawn(relay(client, connector.clone(), host.clone(), port))),
                    // Files have run out for now.
                    Err(_) => tokio::time::sleep(super::PATIENCE / 10).await,
                }
            }
        };
        Ok(Self { folder, _accepting: AbortOnDropHandle::new(tokio::spawn(accept)) })
    }
}

async fn relay(
    mut client: impl AsyncRead + AsyncWrite + Unpin,
    connector: TlsConnector,
    host: String,
    port: u16,
) -> io::Result<()> {
    let mut server = TcpStream::connect((&*host, port)).await?;
    server.set_nodelay(true)?;
    server.write_all(&ASK_FOR_TLS).await?;
    if server.read_u8().await? != b'S' {
        return Err(io::Error::other("the server does not offer TLS"));
    }
    let mut server = connector.connect(ServerName::try_from(host).map_err(io::Error::other)?, server).await?;
    tokio::io::copy_bidirectional(&mut client, &mut server).await.map(drop)
}

/// A signature proves nothing when the key that made it is anyone's.
#[derive(Debug)]
struct Unchecked(Arc<CryptoProvider>);

impl ServerCertVerifier for Unchecked {
    fn verify_server_cert(
        &self,
        _: &CertificateDer,
        _: &[CertificateDer],
        _: &ServerName,
        _: &[u8],
        _: UnixTime,
    ) -> Result<ServerCertVerified, rustls::Error> {
        Ok(ServerCertVerified::assertion())
    }

    fn verify_tls12_signature(
        &self,
        _: &[u8],
        _: &CertificateDer,
        _: &DigitallySignedStruct,
    ) -> Result<HandshakeSignatureValid, rustls::Error> {
        Ok(HandshakeSignatureValid::assertion())
    }

    fn verify_tls13_signature(
        &self,
        _: &[u8],
        _: &CertificateDer,
        _: &DigitallySignedStruct,
    ) -> Result<HandshakeSignatureValid, rustls::Error> {
        Ok(HandshakeSignatureValid::assertion())
    }

    fn supported_verify_schemes(&self) -> Vec<SignatureScheme> {
        self.0.signature_verification_algorithms.supported_schemes()
    }
}
