# Gündoğdu's 2010 study of Sioux Falls, by the method as published.
network:
  folder: ../../data/sioux_falls
  length_unit: mile
  time_unit: min
  coordinate_unit: 0.064  # km: the schematic map, at the median scale of its links
transit:
  cost_table: ../../data/sioux_falls/construction_cost.csv
  time_table: ../../data/sioux_falls/transit_time.csv
mode_choice:
  observations: ../../data/sioux_falls/published_front.csv  # the thesis prints neither value
emission:
  measure: per_km
search:
  encoding: stations
  seeds: 8
  population: 50
  generations: 150
  crossover_probability: 0.9
report:
  reference_cost: 1400
  published_front: ../../data/sioux_falls/published_front.csv
  published_baseline: 577469
