# All 63 patterns of open phases in the dual three-phase machine of dual-open-phase.yaml, with a neutral wire.
# Each gets the sinusoids of least loss that keep the rotating field, within a limit on the peak current.
# Ten patterns leave no rotating field, and their rows say so. Try --set supply.remedy=ripple-free too.
# `gapfield-post rank OUT.h5` lists them by torque, ripple, pull and loss.
format: 1
title: Every pattern of open phases in a dual three-phase machine
machine:
  length_mm: 82
  stator:
    radius_mm: 26
    back_radius_mm: 45.75
    slots:
      count: 24
      sections:
        - {width_deg: 2, depth_mm: 1}
        - {width_deg: 8, depth_mm: 9.9, holds: winding}
    winding:
      turns: 11
      phases: [A1, B1, C1, A2, B2, C2]
      layers: stacked
      layout:
        - [B1, B1, -A1, -A1, C1, C1, -B1, -B1, A2, A2, -C2, -C2, B2, B2, -A2, -A2, C2, C2, -B2, -B2, A1, A1, -C1, -C1]
        - [B2, B2, -A1, -A1, C1, C1, -B1, -B1, A1, A1, -C1, -C1, B1, B1, -A2, -A2, C2, C2, -B2, -B2, A2, A2, -C2, -C2]
      resistance_ohm: 0.25
  rotor:
    radius_mm: 24.8
    magnets: {mounting: surface, count: 4, width_deg: 69.3, thickness_mm: 5,
              remanence_T: 0.96, permeability: 1.06, magnetisation: parallel}
positions_deg: {from: 0, to: 180, count: 360}
speed_rpm: 3000
supply: {kind: current, rms_A: 5.3, remedy: least-loss, peak_limit_A: 15}
sweep:
  faults.open_phases: {up_to: 6}
