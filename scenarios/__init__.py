"""What a plant is: the scenario format, its checks, and the readers of users' files.

From the top: `loading` runs the pipeline; `readers` and `builtin` supply data; `text` parses files
and `site` analyses the layout; `checks` compares keys with each other; `format` defines them.
It uses none of the other three packages.
"""
