# The dual three-phase machine of Liang et al. (2022), healthy and with five patterns of open phases.
# A set that loses one phase keeps its rotating field with the other two; a set that loses more is switched off.
# Ours, since the paper leaves them out: the openings' depth, layers of equal area, and the resistance.
# The magnets are 5 mm thick, as its diameters give; its table says 10 mm.
# For its no-load gap field and cogging torque, add: --set 'supply={kind: none}' --set outputs.gap=true
format: 1
title: Dual three-phase machine with open phases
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
positions_deg: {from: 0, to: 180, count: 360}   # one electrical period, in steps of 0.5 degrees
speed_rpm: 3000
supply: {kind: current, rms_A: 5.3, angle_deg: 0, remedy: two-phase}
outputs:
  map: {positions_deg: [0], points: 360}
scenarios:
  - name: healthy
  - {name: A2 open, faults: {open_phases: [A2]}}
  - {name: A1 A2 open, faults: {open_phases: [A1, A2]}}
  - {name: A1 B2 open, faults: {open_phases: [A1, B2]}}
  - {name: A2 B2 C2 open, faults: {open_phases: [A2, B2, C2]}}
  - {name: A1 A2 B2 C2 open, faults: {open_phases: [A1, A2, B2, C2]}}
