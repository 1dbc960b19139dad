# Two broken bars put a line at (1 - 2 s) f = 45 Hz in the phase current. The rotor turns, so its slots' lines show too.
# The five-phase motor of Roubache, Boughrara and Ibtouen (2016). Ours: 50 Hz, the stator's resistance, the star, the slip.
format: 1
title: Broken bars in the current's spectrum
machine:
  length_mm: 200
  stator:
    radius_mm: 61
    slots:
      count: 40
      sections:
        - {width_deg: 4.5, depth_mm: 22.7, holds: winding}
    winding:
      phases: [A, B, C, D, E]
      poles: 4
      layers: single
      turns: 14
      resistance_ohm: 0.18
      stars: [[A, B, C, D, E]]
  rotor:
    radius_mm: 60
    slots:
      count: 30
      sections:
        - {width_deg: 4.2, depth_mm: 20, holds: bar}
    cage: {conductivity_MS_m: 35}
supply: {kind: voltage, rms_V: 74.25, frequency_Hz: 50}
slip: 0.05
accuracy: draft
time_s: {from: 0.2, to: 1.2, count: 4000}  # the first 0.2 s let the start die away
scenarios:
  - name: healthy
  - name: broken-bars
    faults: {broken_bars: [9, 10]}
