"""How people reach agvsim: the command line, the Python API, the dashboard and reports.

It uses `sim`, `scenarios` and `dispatch`, and nothing uses it. Its own layers, top first:

- `cli` and `api` take flags and arguments.
- `commands` and `server` do the work, and neither uses the other. `page` is the server's web page.
- `terminal`, `report` and `plots` present results.
- `wording`, `catalogue` and `set_options` are shared by all of those.
"""
