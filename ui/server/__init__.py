"""The dashboard's server. Worker processes simulate; it keeps their rows and paces the playback."""
