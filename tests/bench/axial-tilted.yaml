# One turn of the generator of inputs/axial-24c32p.yaml, tilted.
format: 1
machine:
  arrangement: axial
  clearance_mm: 3.5
  stator:
    coils: {count: 24, thickness_mm: 15, side_mm: 35, inner_radius_mm: 265, outer_radius_mm: 495}
    winding: {turns: 640, phases: [A, B, C], paths: 4, resistance_ohm: 11, stars: [[A, B, C]]}
  rotor:
    magnets: {count: 32, inner_radius_mm: 300, outer_radius_mm: 460, thickness_mm: 10, width_deg: 7.5,
              remanence_T: 1.247, permeability: 1.05}
speed_rpm: 375
positions_deg: {from: 0, to: 360, count: 360}
faults: {dynamic_tilt: {angle_deg: 0.3}}
