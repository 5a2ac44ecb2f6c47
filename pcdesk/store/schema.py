"""The database's format. MIGRATIONS[n] takes format n to n + 1; a released one never changes."""

APPLICATION_ID = 0x50434453  # "PCDS"

_FORMAT_1 = """
CREATE TABLE files (
    id INTEGER PRIMARY KEY, name TEXT NOT NULL, sha256 TEXT NOT NULL, UNIQUE (name, sha256));
CREATE TABLE messages (
    id INTEGER PRIMARY KEY AUTOINCREMENT, digest TEXT NOT NULL UNIQUE, pair TEXT NOT NULL,
    tca REAL NOT NULL, created REAL NOT NULL, originator TEXT NOT NULL,
    first_object TEXT NOT NULL, first_ephemeris TEXT, second_ephemeris TEXT,
    has_states INTEGER NOT NULL, file INTEGER NOT NULL REFERENCES files);
CREATE INDEX messages_by_pair ON messages (pair, tca);
CREATE TABLE originals (message INTEGER PRIMARY KEY REFERENCES messages, zlib BLOB NOT NULL);
CREATE TABLE ephemerides (
    sha256 TEXT PRIMARY KEY, file TEXT NOT NULL, designator TEXT NOT NULL, name TEXT NOT NULL,
    created REAL, start REAL NOT NULL, stop REAL NOT NULL, zlib BLOB NOT NULL);
CREATE TABLE aliases (international TEXT PRIMARY KEY, designator TEXT NOT NULL);
CREATE TABLE screenings (
    pair TEXT PRIMARY KEY, first TEXT NOT NULL REFERENCES ephemerides,
    second TEXT NOT NULL REFERENCES ephemerides, shape TEXT NOT NULL);
CREATE TABLE problems (
    source TEXT NOT NULL, file TEXT NOT NULL, line INTEGER, cause TEXT NOT NULL,
    skipped INTEGER NOT NULL);
CREATE INDEX problems_by_source ON problems (source);
CREATE TABLE watched_files (
    path TEXT PRIMARY KEY, size INTEGER NOT NULL, mtime_ns INTEGER NOT NULL);
CREATE TABLE settings (key TEXT PRIMARY KEY, json TEXT NOT NULL);
CREATE TABLE notes (
    id INTEGER PRIMARY KEY AUTOINCREMENT, pair TEXT NOT NULL, tca REAL NOT NULL,
    kind TEXT NOT NULL, json TEXT NOT NULL, UNIQUE (kind, pair, tca));
CREATE TABLE decisions (
    id INTEGER PRIMARY KEY AUTOINCREMENT, pair TEXT NOT NULL, tca REAL NOT NULL,
    json TEXT NOT NULL);
CREATE TABLE reports (
    id INTEGER PRIMARY KEY AUTOINCREMENT, at REAL NOT NULL, title TEXT NOT NULL,
    pdf BLOB NOT NULL);
CREATE TABLE results (slot TEXT PRIMARY KEY, key TEXT NOT NULL, json TEXT NOT NULL);
CREATE TRIGGER decisions_keep BEFORE DELETE ON decisions
    BEGIN SELECT RAISE(ABORT, 'the decision log is append-only'); END;
CREATE TRIGGER decisions_fixed BEFORE UPDATE ON decisions
    BEGIN SELECT RAISE(ABORT, 'the decision log is append-only'); END;
"""

# The rows of numbers are derived, so each is made when its message is first needed.
_FORMAT_2 = """
CREATE TABLE numbers (message INTEGER PRIMARY KEY REFERENCES messages, data BLOB NOT NULL);
CREATE INDEX messages_by_tca ON messages (tca);
CREATE INDEX decisions_by_pair ON decisions (pair);
"""

MIGRATIONS = [_FORMAT_1, _FORMAT_2]
