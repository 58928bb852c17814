# Eastern Massachusetts' highways. It has no coordinates, so sections follow the roads.
# The transit, access and mode choice values are assumptions, for a regional railway.
network:
  public: Eastern-Massachusetts
  length_unit: mile
  time_unit: h
transit:
  cost_per_km: 40
  cost_per_station: 30
  cost_unit: million USD
  speed_kmh: 90
  dwell_min: 1
  wait_min: 5
emission:
  pollutant: CO2
  fleet: {gasoline_4: 0.3, gasoline_5: 0.4, gasoline_6: 0.3}
search:
  seeds: 4
  generations: 40
constraints:
  budget: 8000
  max_detour: 1.5
