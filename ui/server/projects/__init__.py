"""The editor's projects on the disk. The folders are the only record: there is no database."""
