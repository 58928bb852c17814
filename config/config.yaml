# Names in config/studies/, or paths. `--config studies=anaheim,my_city.yaml` overrides the list.
studies:
  - thesis
  - sioux_falls
results: results
