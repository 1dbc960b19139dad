# Unbalanced pull against the offset of the rotor in a 1 mm gap. A static offset pulls one way;
# a dynamic one turns with the rotor.
format: 1
title: Surface-magnet machine with an off-centre rotor
machine:
  length_mm: 100
  stator:
    radius_mm: 51
    slots:
      count: 12
      sections:
        - {width_deg: 3, depth_mm: 2}
        - {width_deg: 15, depth_mm: 12, holds: winding}
    winding: {turns: 20, phases: [A, B, C], poles: 4, layers: single}
  rotor:
    radius_mm: 50
    magnets: {mounting: surface, count: 4, width_deg: 72, thickness_mm: 8,
              remanence_T: 1.0, permeability: 1.0, magnetisation: radial}
positions_deg: {from: 0, to: 360, count: 90}
speed_rpm: 1500
supply: {kind: current, rms_A: 10, angle_deg: 0}
scenarios:
  - name: centred
  - name: static 20%
    faults: {static_eccentricity: {offset_mm: 0.2}}
  - name: static 40%
    faults: {static_eccentricity: {offset_mm: 0.4}}
  - name: dynamic 40%
    faults: {dynamic_eccentricity: {offset_mm: 0.4}}
  - name: mixed
    faults: {static_eccentricity: {offset_mm: 0.2, direction_deg: 90}, dynamic_eccentricity: {offset_mm: 0.2}}
