# A library of faults for `gapfield-post diagnose`, on the surface-magnet machine of Skarmoutsos (2023), at no load.
# Ours: the length, the turns, the resistances and the search coil. That spans two poles, so it links nothing when
# the machine is healthy.
# Scenarios that differ only in one fault's severity form a family, along which the diagnosis interpolates.
format: 1
title: Library of faults, 12 slots, 4 poles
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
  rotor:
    radius_mm: 50
    magnets: {mounting: surface, count: 4, width_deg: 72, thickness_mm: 8,
              remanence_T: 1.0, permeability: 1.0, magnetisation: radial}
  search_coils:
    - {name: probe, on: stator, centre_deg: 15, span_deg: 180, turns: 10}
positions_deg: {from: 0, to: 360, count: 360}
outputs: {keep: [diagnosis, search/voltage_V, voltage_V, current_A, short_current_A]}
scenarios:
  - name: healthy
  - {name: magnet 50%, faults: {demagnetised: [{magnet: 1, loss: 0.5}]}}
  - {name: magnet 100%, faults: {demagnetised: [{magnet: 1, loss: 1.0}]}}
  - {name: static 0.3 mm, faults: {static_eccentricity: {offset_mm: 0.3}}}
  - {name: static 0.6 mm, faults: {static_eccentricity: {offset_mm: 0.6}}}
  - {name: dynamic 0.3 mm, faults: {dynamic_eccentricity: {offset_mm: 0.3}}}
  - {name: dynamic 0.6 mm, faults: {dynamic_eccentricity: {offset_mm: 0.6}}}
  - {name: 2 turns, faults: {shorted_turns: [{slot: 1, turns: 2, resistance_ohm: 0.02}]}}
  - {name: 5 turns, faults: {shorted_turns: [{slot: 1, turns: 5, resistance_ohm: 0.02}]}}
  - {name: 8 turns, faults: {shorted_turns: [{slot: 1, turns: 8, resistance_ohm: 0.02}]}}
# The current in shorted turns is not in proportion to the speed, so the library has more than one.
sweep:
  speed_rpm: [900, 1500, 2100]
