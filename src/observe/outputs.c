#include "observe/lists.h"

const GfOutputList *const gf_output_lists[] = {
    &gf_waveform_outputs,       /* torque, pull, and what the terminals see */
    &gf_slip_outputs,           /* the phasors of the single-slip model */
    &gf_slip_summary_outputs,   /* its figures */
    &gf_slip_circuit_outputs,   /* and its equivalent circuit */
    &gf_summary_outputs,        /* the figures of every machine */
    &gf_cage_outputs,           /* a cage in time */
    &gf_spectrum_outputs,       /* of the waveforms */
    &gf_search_outputs,         /* search coils */
    &gf_order_outputs,          /* spectra at varying speed */
    &gf_coreless_outputs,       /* of machines with two rotors */
    &gf_gap_outputs,            /* the field in the gap */
    &gf_cage_iron_outputs,      /* for the next, in an induction machine */
    &gf_iron_outputs,           /* flux in teeth and yokes */
    &gf_magnet_outputs,         /* the risk to the magnets */
    &gf_map_outputs,            /* the field everywhere */
    &gf_tooth_outputs,          /* the forces on teeth and slots */
    &gf_force_spectrum_outputs, /* of those */
    &gf_pressure_outputs,       /* its waves in the gap */
    &gf_fault_label_outputs,    /* for a diagnosis */
    NULL,
};

const GfSampler *const gf_samplers[GF_MODEL_TIME_DOMAIN + 1] = {
    [GF_MODEL_STATIC] = &gf_static_sampler,
    [GF_MODEL_SINGLE_SLIP] = &gf_single_slip_sampler,
    [GF_MODEL_TIME_DOMAIN] = &gf_cage_sampler,
};
