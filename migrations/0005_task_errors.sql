-- Why a task failed. A job keeps only its first failure, and each question must be able to give its own.
ALTER TABLE tasks ADD COLUMN error TEXT;
