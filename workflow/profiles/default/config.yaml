rerun-incomplete: true
scheduler: greedy
quiet: [rules, host]
