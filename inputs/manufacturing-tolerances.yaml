# How much pull and ripple do a factory's tolerances bring? A machine typed from its drawing, in mm, with a generated
# winding, is built 40 times: each with its own magnets, its own rotor diameter and its own bearing error.
format: 1
title: Manufacturing tolerances of a 12-slot, 10-pole servo motor
machine:
  length_mm: 50
  stator:
    radius_mm: 28
    back_radius_mm: 50
    slots:
      count: 12
      sections:
        - {width_mm: 2, depth_mm: 1.5}
        - {tooth_width_mm: 8, depth_mm: 14, holds: winding}
    winding: {turns: 30, phases: [A, B, C], layers: side-by-side, resistance_ohm: 0.4}
  rotor:
    radius_mm: 27
    magnets: {count: 10, width_mm: 14, thickness_mm: 3, remanence_T: 1.2, permeability: 1.05}
positions_deg: {from: 0, to: 360, count: 360}
speed_rpm: 3000
supply: {kind: current, rms_A: 5}
faults:
  magnet_scatter: {deviation: 0.02}
sampling: {method: latin-hypercube, count: 40, seed: 1}
sweep:
  machine.rotor.radius_mm: {normal: {mean: 27, deviation: 0.02}}
  faults.static_eccentricity.offset_mm: {uniform: [0, 0.1]}
  faults.static_eccentricity.direction_deg: {uniform: [0, 360]}
