"""The default policy: a rolling schedule of all open orders on all vehicles."""
