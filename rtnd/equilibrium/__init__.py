"""Mode split and user equilibrium, solved together: arrays in, flows out."""
