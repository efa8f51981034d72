"""Which way a vehicle drives, and where it waits for others.

The rest of the model sees a traffic controller only through `interface`. `reserve` and `free`
implement it, with the parts in `steps`, and `controllers` picks one for a scenario. The layout is
in `network`, its closed lanes in `closures`, and travel times without traffic in `router` and
`road_map`. Uses only `ticks` and the scenario.
"""
