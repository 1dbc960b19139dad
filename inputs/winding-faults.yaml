# The steady state of a generator on a resistive load, with each kind of winding fault.
format: 1
title: Winding faults in a loaded generator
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
scenarios:
  - name: healthy
  - {name: shorted turns, faults: {shorted_turns: [{slot: 1, turns: 4, resistance_ohm: 0.02}]}}
  - {name: open phase, faults: {open_phases: [A]}}
  - {name: bad joint, faults: {bad_joints: [{phase: A, resistance_ohm: 0.3}]}}
  - {name: short between lines, faults: {terminal_shorts: [{phases: [A, B]}]}}
  - name: two paths, weak magnet
    machine: {stator: {winding: {paths: 2}}}
    faults: {demagnetised: [{magnet: 1, loss: 0.5}]}
