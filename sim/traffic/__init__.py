"""Time-window reservations. docs/architecture.md says why they cannot deadlock."""
