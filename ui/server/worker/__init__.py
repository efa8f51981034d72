"""The process that simulates for the server. It shares only `messages` with it."""
