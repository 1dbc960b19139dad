#set machine.stator.slots.sections.1.width_mm=2.5
#set sweep.speed_rpm={from: 1, to: 100, count: 3, spacing: log}
format: 1
machine:
  length_mm: 50
  stator:
    radius_mm: 40
    back_radius_mm: 70
    slots:
      count: 12
      sections:
        - &opening {width_mm: 2, depth_mm: 1}
        - {<<: *opening, end_width_mm: 9}
        - {tooth_width_mm: 10, depth_mm: 15, holds: winding, steps: 3}
    winding: {turns: 9, phases: [A1, B1, C1, A2, B2, C2], layers: side-by-side, set_shift_electrical_deg: 30}
  rotor:
    radius_mm: 39
    rings: [{thickness_mm: 0.5}]
    magnets: {mounting: spoke, count: 10, width_mm: 4, thickness_mm: 15, remanence_T: 0.4}
    slots: {centres_deg: [18, 90, 198], sections: [{width_deg: 3, depth_mm: 2}]}
    skew: {angle_deg: 6, steps: 2}
  search_coils: [{name: s, on: rotor, span_deg: 72, resistance_ohm: 1}]
sweep:
  faults.open_phases: {up_to: 2, at_least: 0}
