# Does a fault harm the magnets? An outer-rotor machine whose hot magnets have their knee at 500 kA/m.
# The summary gives the worst reverse field, and the share of a magnet that passes the knee.
format: 1
title: Risk to the magnets of an outer-rotor machine, 12 slots, 14 poles
machine:
  length_mm: 20
  stator:
    radius_mm: 30
    slots:
      count: 12
      sections:
        - {width_deg: 5, depth_mm: 1.2}
        - {width_deg: 15, depth_mm: 11, holds: winding}
    winding: {turns: 12, phases: [A, B, C], poles: 14, layers: side-by-side, pitch: 1,
              resistance_ohm: 0.03, stars: [[A, B, C]]}
  rotor:
    radius_mm: 30.6
    magnets: {mounting: surface, count: 14, width_deg: 21, thickness_mm: 2.5,
              remanence_T: 1.1, permeability: 1.05, magnetisation: radial, knee_kA_m: 500}
positions_deg: {from: 0, to: 51.42857, count: 48}   # one electrical period
speed_rpm: 6000
scenarios:
  - name: no load
  - name: rated
    supply: {kind: current, rms_A: 15, angle_deg: 0}
  - name: terminals shorted
    supply: {kind: load, resistance_ohm: 0}
  - name: control lost
    supply: {kind: current, rms_A: 60, angle_deg: 90}
