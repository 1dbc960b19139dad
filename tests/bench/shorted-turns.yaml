# 1,000 shorted-turn scenarios of circuit-surface-12s4p, at 360 positions.
format: 1
title: Shorted turns
machine:
  length_mm: 100
  stator:
    radius_mm: 51
    slots:
      count: 12
      sections:
        - {width_deg: 3, depth_mm: 2}
        - {width_deg: 15, depth_mm: 12, holds: winding}
    winding:
      turns: 20
      phases: [A, B, C]
      layout: [[A, -C, B, -A, C, -B, A, -C, B, -A, C, -B]]
      resistance_ohm: 0.15
      stars: [[A, B, C]]
  rotor:
    radius_mm: 50
    magnets: {mounting: surface, count: 4, width_deg: 72, thickness_mm: 8,
              remanence_T: 1.0, permeability: 1.0, magnetisation: radial}
positions_deg: {from: 0, to: 360, count: 360}
speed_rpm: 1500
supply: {kind: load, resistance_ohm: 2}
faults:
  shorted_turns: [{slot: 1, turns: 1, resistance_ohm: 0.01}]
sweep:
  faults.shorted_turns.1.slot: [1, 3, 5, 7, 9]
  faults.shorted_turns.1.turns: {from: 1, to: 20, count: 20}
  faults.shorted_turns.1.resistance_ohm: {from: 0.01, to: 0.1, count: 10}
