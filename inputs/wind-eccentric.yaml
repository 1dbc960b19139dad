# A direct-drive wind generator of our own design, 4 m across, with its salient rotor off centre.
# No symmetry is left, so all its 8,000 or so unknowns form one matrix, which changes at every position.
# `auto` takes the Krylov method here. To share the matrix among ranks instead:
#   mpirun -n 4 gapfield run wind-eccentric.yaml -o wind.h5 --solver scalapack --group-size 4
format: 1
title: Direct-drive wind generator, 288 slots, 96 inset magnets, rotor off centre
machine:
  length_mm: 1200
  stator:
    radius_mm: 2000
    slots:
      count: 288
      sections:
        - {width_deg: 0.55, depth_mm: 5}
        - {width_deg: 0.55, depth_mm: 90, holds: winding}
    winding:
      turns: 6
      phases: [A, B, C]
      layers: single
      resistance_ohm: 0.09
      stars: [[A, B, C]]
  rotor:
    radius_mm: 1995
    magnets: {mounting: inset, count: 96, width_deg: 3, thickness_mm: 18,
              remanence_T: 1.1, permeability: 1.05, magnetisation: radial}
positions_deg: {from: 0, to: 1.25, count: 4}
speed_rpm: 15
supply: {kind: current, rms_A: 350, angle_deg: 180}
faults:
  static_eccentricity: {offset_mm: 1.25, direction_deg: 270}
