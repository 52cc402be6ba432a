//! Deletes jobs some time after they end.

use std::time::Duration;

use tokio_util::sync::CancellationToken;

use super::store::Store;

const SHORTEST_PAUSE: Duration = Duration::from_secs(1);
const LONGEST_PAUSE: Duration = Duration::from_secs(60);

pub async fn enforce(store: Store, retention: Duration, shutdown: CancellationToken) {
    let sweeps = async {
        loop {
            match store.delete_ended(retention).await {
                Ok(0) => {}
                Ok(jobs) => tracing::info!(jobs, "deleted jobs past their retention"),
                Err(error) => tracing::error!(%error, "could not delete old jobs"),
            }
            tokio::time::sleep(retention.clamp(SHORTEST_PAUSE, LONGEST_PAUSE)).await;
        }
    };
    shutdown.run_until_cancelled(sweeps).await;
}
