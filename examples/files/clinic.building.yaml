name: clinic
coordinate_system: reference_image
levels:
  ground:
    elevation: 0
    fiducials: [[0, 0, corner], [400, 0, stairs]]
    measurements:
      - [0, 1, {distance: [3, 10]}]
    vertices:
      - [0, 100, 0, pharmacy, {pickup_dispenser: [1, drugs]}]
      - [200, 100, 0, ""]
      - [400, 100, 0, "", {lift_cabin: [1, lift]}]
      - [200, 160, 0, plug, {is_charger: [4, true], is_parking_spot: [4, true]}]
      - [100, 80, 0, ""]
      - [100, 120, 0, ""]
      - [200, 20, 0, lobby, {is_parking_spot: [4, false]}]
    doors:
      - [4, 5, {name: [1, pharmacy_door]}]
    lanes:
      - [0, 1, {bidirectional: [4, true], graph_idx: [2, 0]}]
      - [1, 2, {bidirectional: [4, true], graph_idx: [2, 0], mutex: [1, landing]}]
      - [1, 3, {bidirectional: [4, true], graph_idx: [2, 0], speed_limit: [3, 0.4]}]
      - [1, 6, {bidirectional: [4, true], graph_idx: [2, 1]}]
  first:
    elevation: 5
    fiducials: [[50, 850, stairs], [50, 50, corner]]
    vertices:
      - [-150, 850, 0, ""]
      - [-150, 50, 0, ward, {dropoff_ingestor: [1, cupboard]}]
    lanes:
      - [0, 1, {bidirectional: [4, true], graph_idx: [2, 0]}]
lifts:
  lift: {x: 400, y: 100, yaw: 0, width: 2, depth: 2, level_doors: {ground: [door], first: [door]}}
