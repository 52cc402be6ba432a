-- A revoked token keeps its row, so that revoking the last one does not open the server to all.
CREATE TABLE tokens (
    -- Public: it names the token in lists.
    id         TEXT PRIMARY KEY,
    owner      TEXT NOT NULL CHECK (owner <> ''),
    -- SHA-256 of the token, in hexadecimal.
    digest     TEXT NOT NULL UNIQUE,
    created_at BIGINT NOT NULL,
    revoked_at BIGINT
);
