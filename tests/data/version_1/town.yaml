network:
  folder: data
  length_unit: km
  time_unit: min
  coordinate_unit: km
transit:
  cost_per_km: 10
  speed_kmh: 60
search:
  seeds: 2
  population: 8
  generations: 3
constraints:
  max_stations: 4
