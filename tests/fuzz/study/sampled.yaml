format: 1
machine:
  length_mm: 50
  stator:
    radius_mm: 40
    rings: [{holds: winding, thickness_mm: 4, count: 6, width_deg: 40}]
    winding: {turns: 9, phases: 3, layout: [A, -C, B, -A, C, -B], stars: [[A, B, C]], resistance_ohm: 1}
  rotor:
    radius_mm: 41
    rings: [{holds: magnets}, {thickness_mm: 3, permeability: 100}]
    behind: air
    magnets: {count: 2, width_deg: 150, thickness_mm: 3, remanence_T: 1.2}
positions_deg: {to: 360, step: 90}
speed_rpm: 100
faults: {magnet_scatter: {deviation: 0.02}, demagnetised: [{loss: 0.5, from: 0.2}]}
scenarios: [{name: idle}, {name: fed, supply: {kind: current, rms_A: 3}}]
sampling: {method: latin-hypercube, count: 7, seed: 2}
sweep:
  faults.demagnetised.1.magnet: every
  faults.static_eccentricity.offset_mm: {uniform: [0, 0.5]}
  supply.rms_A: {normal: {mean: 3, deviation: 1}}
  faults.open_phases: {one_of: [[], [A], [B, C]]}
