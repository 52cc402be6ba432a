-- Why a task failed. A job keeps only its first failure, and each question must be able to give its own.
ALTER TABLE tasks ADD COLUMN error TEXT;

-- What a variant has solved in its turns so far. The first byte is the version of its form.
ALTER TABLE tasks ADD COLUMN checkpoint BYTEA;
