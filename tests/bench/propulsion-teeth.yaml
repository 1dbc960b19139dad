# All 168 teeth of inputs/propulsion-pwm.yaml over the paper's record: five periods at 40 kHz, with their spectra.
format: 1
title: Six-phase propulsion motor, 168 slots, 28 poles
machine:
  length_mm: 1430
  stator:
    radius_mm: 1112
    slots:
      count: 168
      sections:
        - {width_deg: 1.1748, depth_mm: 17.5}
        - {width_deg: 1.1104, depth_mm: 94.5, holds: winding}
    winding:
      turns: 8
      phases: [A1, B1, C1, A2, B2, C2]
      sets: 2
      set_shift_electrical_deg: 30
      layers: stacked
      pitch: 6
      paths: 4
      resistance_ohm: 0.01
  rotor:
    radius_mm: 1098
    magnets: {mounting: surface, count: 28, width_deg: 8.7, thickness_mm: 54,
              remanence_T: 1.16, permeability: 1.05, magnetisation: radial}
speed_rpm: 200
time_s: {from: 0, to: 0.10715, count: 4286}
supply: {kind: inverter, topology: h-bridge, levels: 3, link_V: 3500, carrier_Hz: 1000, carrier_shift_deg: 105,
         rms_A: 1343.5, angle_deg: 20}
outputs: {teeth: true}
