"""The SQLite file that holds a study or an alignment."""
