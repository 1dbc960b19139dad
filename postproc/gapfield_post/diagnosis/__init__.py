"""`gapfield-post diagnose`: the simulated fault that explains a measured signal."""
