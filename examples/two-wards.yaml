format: 1
name: two-wards
duration: 8h
warmup: 30min
layout:
  nodes:
    - {id: store, x: 0, y: 0, kind: depot}
    - {id: garage, x: -6, y: 0, kind: parking, capacity: 3}
    - {id: hall, x: 30, y: 0}
    - {id: east-ward, x: 55, y: 0, kind: station}
    - {id: north-ward, x: 30, y: 20, kind: station}
  lanes:
    - {from: garage, to: store}
    - {from: store, to: hall, type: passing}
    - {from: hall, to: east-ward}
    - {from: hall, to: north-ward, length: 24, speed: 0.8}
fleet:
  - name: tug
    count: 2
    start: garage
    capacity: 6
    speed: 1.5
    acceleration: 0.5
    dock_time: 8
    load_time: {uniform: [3, 5]}
    unload_time: 4
streams:
  - {to: [east-ward, north-ward], rate: 40/h, quantity: {uniform: [1, 4]}}
orders:
  - {id: sample, time: 1h, from: north-ward, to: east-ward, due: 65min, priority: 1}
