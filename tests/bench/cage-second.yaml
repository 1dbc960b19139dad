# One second of the five-phase cage motor, sampled at 10 kHz.
format: 1
title: Cage induction motor, 5 phases, 40 slots, 30 bars
machine:
  length_mm: 200
  stator:
    radius_mm: 61
    slots:
      count: 40
      sections:
      - {width_deg: 4.5, depth_mm: 22.7, holds: winding}
    winding:
      turns: 14
      phases: [A, B, C, D, E]
      poles: 4
      layout:
      - [A, A, -D, -D, B, B, -E, -E, C, C, -A, -A, D, D, -B, -B, E, E, -C, -C, A, A, -D, -D, B, B, -E, -E, C, C,
        -A, -A, D, D, -B, -B, E, E, -C, -C]
  rotor:
    radius_mm: 60
    slots:
      count: 30
      sections:
      - {width_deg: 4.2, depth_mm: 20, holds: bar}
    cage: {conductivity_MS_m: 35}
supply: {kind: current, rms_A: 14.142, frequency_Hz: 50}
slip: 0.02
time_s: {from: 0, to: 1, count: 10000}
