rmf_fleet:
  name: porter
  limits: {linear: [0.8, 0.5], angular: [1, 2]}
  profile: {footprint: 0.4}
  battery_system: {voltage: 24, capacity: 30, charging_current: 10}
  mechanical_system: {mass: 50, friction_coefficient: 0.1}
  ambient_system: {power: 15}
  recharge_threshold: 0.2
  recharge_soc: 0.95
  robots:
    porter_1: {charger: plug}
