# Winnipeg. It has no coordinates, and its lengths are a copy of its times, so they are read as km
# to give a town's 60 km/h. The transit, access and mode choice values are assumptions.
network:
  public: Winnipeg
  length_unit: km
  time_unit: min
transit:
  cost_per_km: 100
  cost_per_station: 50
  cost_unit: million USD
  speed_kmh: 60
  dwell_min: 0.5
  wait_min: 3
search:
  seeds: 4
  generations: 20
  screening: 200
constraints:
  budget: 5000
  max_stations: 20
  max_detour: 1.5
