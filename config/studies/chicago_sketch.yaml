# The Chicago region's sketch network. The new line's prices and times are assumptions. Three values
# are fitted to the region's railways, and docs/validation.md gives the sources of the others.
# Those railways are not bundled: add their table as transit.existing to build on them.
network:
  public: Chicago-Sketch
  length_unit: mile
  time_unit: min
  crs: EPSG:26771  # inferred: Illinois East, in feet
  # Each coordinate is a multiple of 333, which stands for 100 m, or 328.08 ft. Unscaled, the map
  # is 1.5% too large and the Loop lies in the lake.
  coordinate_scale: 0.98523524
  toll_factor: 0.02
  distance_factor: 0.04
zones:
  extent: area
  external: [378, 379, 380, 381, 382, 383, 384, 385, 386, 387]  # gates round the map's edge
transit:
  cost_per_km: 100
  cost_per_station: 50
  cost_unit: million USD
  speed_kmh: 60
  dwell_min: 0.5
  wait_min: 3
  transfer_min: 5
access:
  walk_radius_km: 1.2
  feeder_radius_km: 4
  drive_radius_km: 8
  transfer_radius_km: 0.5
  detour_factor: 1.3
  walk_weight: 2
  wait_weight: 1.5
  parking_min: 36.33  # fitted
mode_choice:
  demand: cars
  theta: 0.06
  access_scale: 0.5
  transit_bonus_min: 8.254  # fitted
  terminal_min: 24.37  # fitted
emission:  # ASSUMPTIONS: petrol cars of the last fifteen years, by COPERT's factors.
  pollutant: CO2
  fleet: {gasoline_5: 0.35, gasoline_6: 0.35, gasoline_6d: 0.3}
  cold_start_g: 350  # an estimate from the EMEP/EEA guidebook's formulas, at 10 °C
appraisal:  # ASSUMPTIONS, all of them. docs/appraisal.md says more of each source.
  periods_per_year: 3000  # a peak hour as a tenth of a working day, and a year as 300 of those
  service_hours_per_year: 6000  # about 16 hours a day
  years: 60  # UK appraisal guidance
  discount_rate: 0.035  # likewise
  construction_t_per_km: 13000  # a tunnel: the top of 57 railways in Olugbenga et al. 2019
  construction_t_per_station: 10000  # a round value, below what the Jubilee line implies
  train_kwh_per_km: 12  # six carriages at a round 2 kWh
  train_capacity: 1000  # six full carriages
  opening_year: 2035  # a decade to plan and build
  grid_g_per_kwh: {2025: 370, 2065: 50}  # Ember's figure for the USA, and then a guess
  electric_share: {2025: 0, 2065: 0.8}  # a guess, which decides much of the net CO2
  operating_cost_per_train_km: 0.00003  # million USD: six carriages at a round 5 USD
  value_of_time_per_hour: 0.000018  # 18 USD: Minnesota DOT's value for 2018
  carbon_price_per_t: 0.0002  # a round 200 USD
equilibrium:
  gap: 1.0e-6
  final_gap: 1.0e-8
search:
  seeds: 4
  generations: 8
  screening: 160
  sample: 40000
  anchor_generations: 4
  local_search: 0  # here a generation gains more for its solves
constraints:
  budget: 14000
  max_stations: 25
  max_spacing_km: 12
  max_turn_deg: 75
  max_detour: 1.5
report:
  scenario_designs: 10
