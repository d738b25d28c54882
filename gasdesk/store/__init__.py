"""What the user keeps: the SQLite database, the settings and their backups."""
