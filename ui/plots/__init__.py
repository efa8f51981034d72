"""Pictures of layouts and routes, drawn with matplotlib."""
