-- Types and statements are those that SQLite and PostgreSQL share. Instants are milliseconds since 1970, UTC.

-- Whoever has submitted a job. The name is empty on a server without tokens.
CREATE TABLE owners (
    name       TEXT PRIMARY KEY,
    open_tasks BIGINT NOT NULL CHECK (open_tasks >= 0),
    -- Rises above all others' when a worker takes one of their tasks. The owner with the lowest is next.
    turn       BIGINT NOT NULL DEFAULT 0
);

CREATE TABLE jobs (
    -- A version 7 UUID, so ids sort by age.
    id            TEXT PRIMARY KEY,
    name          TEXT,
    owner         TEXT NOT NULL REFERENCES owners,
    idempotency_key TEXT,
    -- A hash of all in the request that decides a run's result, other than its load.
    fingerprint   TEXT NOT NULL,
    -- As for owners, among the jobs of one.
    turn          BIGINT NOT NULL DEFAULT 0,
    status        TEXT NOT NULL CHECK (status IN ('queued', 'running', 'succeeded', 'failed', 'cancelled')),
    -- Counters, so that a poll need not read every task.
    open_tasks    BIGINT NOT NULL CHECK (open_tasks >= 0),
    runs_total    BIGINT NOT NULL,
    runs_finished BIGINT NOT NULL DEFAULT 0,
    runs_failed   BIGINT NOT NULL DEFAULT 0,
    -- The first failure of a task.
    error         TEXT,
    created_at    BIGINT NOT NULL,
    started_at    BIGINT,
    finished_at   BIGINT,
    CHECK (runs_failed <= runs_finished AND runs_finished <= runs_total),
    CHECK ((status IN ('queued', 'running')) = (finished_at IS NULL)),
    CHECK ((status IN ('queued', 'running')) = (open_tasks > 0)),
    CHECK (status <> 'failed' OR error IS NOT NULL)
);
CREATE INDEX jobs_open ON jobs (owner, turn, id) WHERE finished_at IS NULL;
CREATE INDEX jobs_ended ON jobs (finished_at) WHERE finished_at IS NOT NULL;
CREATE UNIQUE INDEX jobs_keyed ON jobs (owner, idempotency_key) WHERE idempotency_key IS NOT NULL;

-- Apart from the job, whose row is rewritten after every task, because an outline can take megabytes.
CREATE TABLE requests (
    job_id   TEXT PRIMARY KEY REFERENCES jobs ON DELETE CASCADE,
    document TEXT NOT NULL
);

-- The queue.
CREATE TABLE tasks (
    job_id           TEXT NOT NULL REFERENCES jobs ON DELETE CASCADE,
    number           BIGINT NOT NULL,
    kind             TEXT NOT NULL,
    -- Set if the task is one of the runs that the request asked for.
    run_index        BIGINT,
    -- What to do, as JSON.
    spec             TEXT NOT NULL,
    -- A task that is 'waiting' is queued when it becomes its job's only open one.
    status           TEXT NOT NULL
                     CHECK (status IN ('waiting', 'queued', 'running', 'succeeded', 'failed', 'cancelled')),
    -- Counts claims. A worker may write only while this is the number that it claimed.
    attempt          BIGINT NOT NULL DEFAULT 0,
    -- Counts the solver processes that died on it.
    crashes          BIGINT NOT NULL DEFAULT 0,
    lease_expires_at BIGINT,
    progress         DOUBLE PRECISION NOT NULL DEFAULT 0 CHECK (progress BETWEEN 0 AND 1),
    PRIMARY KEY (job_id, number),
    UNIQUE (job_id, run_index),
    CHECK ((status = 'running') = (lease_expires_at IS NOT NULL))
);
CREATE INDEX tasks_queued ON tasks (job_id, number) WHERE status = 'queued';
CREATE INDEX tasks_running ON tasks (lease_expires_at) WHERE status = 'running';

-- Each finished task's result as JSON, in the form of version `version` of the API.
CREATE TABLE results (
    job_id   TEXT NOT NULL,
    task     BIGINT NOT NULL,
    version  BIGINT NOT NULL,
    -- A hash of the job's fingerprint, the load and the solver's version, if the result may be served again.
    cache_key TEXT,
    document TEXT NOT NULL,
    PRIMARY KEY (job_id, task),
    FOREIGN KEY (job_id, task) REFERENCES tasks ON DELETE CASCADE
);
CREATE INDEX results_cached ON results (cache_key) WHERE cache_key IS NOT NULL;

-- `runs` and `run_points` repeat the figures of the results as rows, to be queried with SQL.
CREATE TABLE runs (
    job_id              TEXT NOT NULL,
    task                BIGINT NOT NULL,
    epsilon             DOUBLE PRECISION NOT NULL,
    outcome             TEXT NOT NULL,
    time                DOUBLE PRECISION,
    time_error          DOUBLE PRECISION,
    set_kind            TEXT,
    regime              TEXT,
    prediction_distance DOUBLE PRECISION,
    PRIMARY KEY (job_id, task),
    FOREIGN KEY (job_id, task) REFERENCES results ON DELETE CASCADE
);

CREATE TABLE run_points (
    job_id  TEXT NOT NULL,
    task    BIGINT NOT NULL,
    -- 'touchdown', 'trough', 'predicted' or 'candidate'.
    role    TEXT NOT NULL,
    ordinal BIGINT NOT NULL,
    x       DOUBLE PRECISION NOT NULL,
    y       DOUBLE PRECISION NOT NULL,
    -- A trough's u, or a candidate's depth.
    u       DOUBLE PRECISION,
    lag     DOUBLE PRECISION,
    PRIMARY KEY (job_id, task, role, ordinal),
    FOREIGN KEY (job_id, task) REFERENCES runs ON DELETE CASCADE
);

-- Compressed; the first byte of `data` is the version of its format.
CREATE TABLE blobs (
    job_id  TEXT NOT NULL,
    task    BIGINT NOT NULL,
    -- 'field', 'snapshot' or 'firefront'.
    kind    TEXT NOT NULL,
    ordinal BIGINT NOT NULL,
    data    BYTEA NOT NULL,
    PRIMARY KEY (job_id, task, kind, ordinal),
    FOREIGN KEY (job_id, task) REFERENCES results ON DELETE CASCADE
);
