# Sioux Falls with up to two lines. As in the thesis, nobody waits; a change takes two minutes.
network:
  folder: ../../data/sioux_falls
  length_unit: mile
  time_unit: min
  coordinate_unit: 0.064  # km: the schematic map, at the median scale of its links
transit:
  cost_table: ../../data/sioux_falls/construction_cost.csv
  time_table: ../../data/sioux_falls/transit_time.csv
  lines: 2
  transfer_min: 2
mode_choice:
  theta: 0.06
  transit_bonus_min: 5.6
emission:
  measure: total
search:
  encoding: ordered
  seeds: 8
  population: 50
  generations: 100
constraints:
  budget: 1400
