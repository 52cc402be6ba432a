//! A consistent copy in a new SQLite file, which has its name only once it is whole.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use super::dialect::Dialect;
use super::{Result, Store, StoreError};

/// The copy while it is written. Dropping it removes that name.
struct Partial(PathBuf);

impl Store {
    /// Holds up no writer, and keeps the version of the tables.
    pub async fn backup(&self, path: &Path) -> Result<()> {
        let refuse = |source| StoreError::Backup { path: path.to_owned(), source };
        let partial = Partial::beside(path).map_err(refuse)?;
        self.copy_to_file(&partial.0.to_string_lossy()).await?;
        partial.publish(path).map_err(refuse)
    }

    async fn copy_to_file(&self, path: &str) -> Result<()> {
        if self.dialect == Dialect::Sqlite {
            sqlx::query("VACUUM INTO $1").bind(path).execute(&self.readers()).await?;
            return Ok(());
        }
        let url = format!("sqlite:{}", path.replace('%', "%25").replace('?', "%3F").replace('#', "%23"));
        let file = Self::connect(&url, false, 1).await?;
        let copied = self.copy_into(&file).await;
        // All of it must be in the one file that is renamed.
        let merged = sqlx::query("PRAGMA wal_checkpoint(TRUNCATE)").execute(&file.writer()).await;
        file.close().await;
        copied.and(merged.map(drop).map_err(Into::into))
    }
}

impl Partial {
    fn beside(path: &Path) -> io::Result<Self> {
        require_free(path)?;
        // SQLite takes a name that starts with `file:` for a URL.
        let partial = std::path::absolute(path)?.with_added_extension(format!("{}.partial", std::process::id()));
        remove_logs(&partial)?;
        File::create_new(&partial).map(|_| Self(partial))
    }

    fn publish(self, path: &Path) -> io::Result<()> {
        File::options().write(true).open(&self.0)?.sync_all()?;
        // SQLite would play the log of an earlier database of this name into the copy.
        require_free(path)?;
        remove_logs(path)?;
        // A link never replaces a file. Not every file system has links.
        fs::hard_link(&self.0, path).or_else(|_| require_free(path).and_then(|()| fs::rename(&self.0, path)))
    }
}

impl Drop for Partial {
    fn drop(&mut self) {
        fs::remove_file(&self.0).ok();
        remove_logs(&self.0).ok();
    }
}

fn remove_logs(database: &Path) -> io::Result<()> {
    ["-journal", "-wal", "-shm"].into_iter().try_for_each(|ending| {
        let mut name = database.as_os_str().to_owned();
        name.push(ending);
        match fs::remove_file(name) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(()),
            outcome => outcome,
        }
    })
}

fn require_free(path: &Path) -> io::Result<()> {
    path.symlink_metadata().map_or(Ok(()), |_| Err(io::Error::new(io::ErrorKind::AlreadyExists, "it exists already")))
}
