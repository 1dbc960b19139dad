# The propulsion motor of Lv et al. (2020): two three-phase sets, on sinusoids and on three-level H-bridges.
# Ours, since the paper leaves them out: the gap and the magnets' thickness, fitted to its mutual inductances; their arc
# and remanence, fitted to its forces at 93.3 Hz; the link voltage, fitted to its forces near 2 kHz; and the resistance.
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
# Seven electrical periods are 150 of the carrier's, so this record repeats and needs no window. The count shares no
# large factor with either, so that no strong line aliases onto another.
time_s: {from: 0, to: 0.15, count: 1024}
supply: {kind: inverter, topology: h-bridge, levels: 3, link_V: 3500, carrier_Hz: 1000, carrier_shift_deg: 105,
         rms_A: 1343.5, angle_deg: 20}
outputs:
  teeth: true
  inductance: true
  # The summary's waves and rms figures count only what lies above this frequency.
  pressure: {from_Hz: 1500, orders: 90}
scenarios:
  - {name: sinusoids, supply: {kind: current, rms_A: 1343.5, angle_deg: 20}}
  - {name: inverter}
  # A sweep of the carrier shift, which repeats after 180 degrees. So stiff a core radiates its waves of order 0 and
  # little else, so the quietest shift is that with the least "breathing" in the summary.
  - {name: shift 0, supply: {carrier_shift_deg: 0}}
  - {name: shift 30, supply: {carrier_shift_deg: 30}}
  - {name: shift 60, supply: {carrier_shift_deg: 60}}
  - {name: shift 75, supply: {carrier_shift_deg: 75}}
  - {name: shift 90, supply: {carrier_shift_deg: 90}}
  - {name: shift 135, supply: {carrier_shift_deg: 135}}
