/* Every list of outputs, and every sampler. outputs.c puts them in order. */
#ifndef GF_OBSERVE_LISTS_H
#define GF_OBSERVE_LISTS_H

#include "observe/output.h"

extern const GfOutputList gf_waveform_outputs;
extern const GfOutputList gf_summary_outputs;
extern const GfOutputList gf_spectrum_outputs;
extern const GfOutputList gf_search_outputs;
extern const GfOutputList gf_order_outputs;
extern const GfOutputList gf_coreless_outputs;
extern const GfOutputList gf_gap_outputs;
extern const GfOutputList gf_tooth_outputs;
extern const GfOutputList gf_force_spectrum_outputs;
extern const GfOutputList gf_pressure_outputs;
extern const GfOutputList gf_fault_label_outputs;
extern const GfOutputList gf_iron_outputs;
extern const GfOutputList gf_magnet_outputs;
extern const GfOutputList gf_map_outputs;
extern const GfOutputList gf_slip_outputs, gf_slip_summary_outputs, gf_slip_circuit_outputs;
extern const GfOutputList gf_cage_outputs, gf_cage_iron_outputs;

extern const GfSampler gf_static_sampler, gf_single_slip_sampler, gf_cage_sampler;

/* In the order in which they are computed and stored; NULL ends it. */
extern const GfOutputList *const gf_output_lists[];

/* By GfModelKind. */
extern const GfSampler *const gf_samplers[];

#endif
