-- Lets workers of different versions and limits share a queue. Every column has a default, so that servers and
-- workers from before it go on running.

-- The limit under which the job was accepted.
ALTER TABLE jobs ADD COLUMN max_triangles BIGINT NOT NULL DEFAULT 100000;
-- The kinds of worker that have found that they cannot do it, and what the last of them lacked.
ALTER TABLE jobs ADD COLUMN declined_by TEXT NOT NULL DEFAULT '';
ALTER TABLE jobs ADD COLUMN waiting_for TEXT;

-- 1 hides work from the first release's workers, which cannot decline any. They take every task that is 'queued' or
-- whose lease has ended. So a fenced task is ready while it is 'waiting', and its lease is stored far in the future.
ALTER TABLE jobs ADD COLUMN is_fenced BIGINT NOT NULL DEFAULT 0;
ALTER TABLE tasks ADD COLUMN is_fenced BIGINT NOT NULL DEFAULT 0;
CREATE INDEX tasks_ready ON tasks (job_id, number) WHERE (status = 'queued' OR (status = 'waiting' AND is_fenced = 1));
