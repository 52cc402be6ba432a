//! Whether the database can take a job now. One on a full disk still answers every read.

use std::io::{self, Write};
use std::path::Path;
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use super::deadline::{Bounded, SHORT};
use super::dialect::Dialect;
use super::{Result, Store, StoreError};

/// A worker that holds a result tries again each second, so a lasting fault is seen again well within this.
const DOUBT: Duration = Duration::from_secs(5);
/// About what one run stores.
const PROBE_BYTES: usize = 64 << 10;

/// When a write last failed for lack of room.
#[derive(Default)]
pub struct LastFull(Mutex<Option<Instant>>);

impl LastFull {
    pub fn note(&self, error: &StoreError) {
        if error.is_lack_of_room() {
            *self.0.lock().unwrap_or_else(PoisonError::into_inner) = Some(Instant::now());
        }
    }

    fn is_recent(&self) -> bool {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).is_some_and(|instant| instant.elapsed() < DOUBT)
    }
}

impl Store {
    pub async fn require_ready(&self) -> Result<()> {
        sqlx::query("SELECT id FROM jobs LIMIT 1").fetch_optional(&self.readers()).within(self, SHORT).await?;
        if self.last_full.is_recent() || (self.dialect == Dialect::Sqlite && !self.disk_has_room().await?) {
            return Err(StoreError::Full);
        }
        Ok(())
    }

    async fn disk_has_room(&self) -> Result<bool> {
        let file = sqlx::query_scalar("SELECT file FROM pragma_database_list WHERE name = 'main'");
        let file: String = file.fetch_one(&self.readers()).await?;
        let probe = move || {
            let folder = Path::new(&file).parent().ok_or(io::ErrorKind::NotFound)?;
            tempfile::tempfile_in(folder)?.write_all(&vec![1; PROBE_BYTES])
        };
        // Any other failure, such as a folder that takes no new files, says nothing of the database's own.
        let failure = tokio::task::spawn_blocking(probe).await?.err().map(|error| error.kind());
        use io::ErrorKind::{FileTooLarge, QuotaExceeded, StorageFull};
        Ok(!matches!(failure, Some(StorageFull | QuotaExceeded | FileTooLarge)))
    }
}
