"""What the editor asks of a worker: short jobs that read users' files, each with one answer."""
