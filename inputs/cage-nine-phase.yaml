# The nine-phase cage motor of Roubache, Boughrara and Ibtouen (2016):
# healthy, with two broken bars, and with a phase open.
# Ours: 50 Hz, the stator's resistance, and a neutral wire. docs/induction.md sets the results beside the paper's.
format: 1
title: Cage motor, 9 phases, 36 slots, 30 bars
machine:
  length_mm: 200
  stator:
    radius_mm: 61
    slots:
      count: 36
      sections:
        - {width_deg: 5, depth_mm: 22, holds: winding}
    winding:
      phases: [A, B, C, D, E, F, G, H, I]
      poles: 4
      layers: single
      turns: 15
      resistance_ohm: 0.097
  rotor:
    radius_mm: 60
    slots:
      count: 30
      sections:
        - {width_deg: 4.2, depth_mm: 20, holds: bar}
    cage: {conductivity_MS_m: 35}
supply: {kind: voltage, rms_V: 41.22, frequency_Hz: 50}  # 58.3 V peak
scenarios:
  - name: healthy
  - name: broken-bars
    faults: {broken_bars: [9, 10]}
  - name: phase-open
    faults: {open_phases: [A]}
sweep:
  slip: [0.005, 0.01, 0.02, 0.05, 0.1, 0.15, 0.2, 0.3, 0.5, 0.7, 1]
