/* B_r jumps at a magnet's edge by the radial remanence, which no series follows, while H_r is continuous. So these
 * sum a series without the remanence's own modes, and add the remanence itself. Away from magnets they just sum it. */
#ifndef GF_FIELD_MAGNET_EDGES_H
#define GF_FIELD_MAGNET_EDGES_H

#include "field/spectra.h"

GfStatus gf_sum_in_ring(const GfSeries *series, const GfPartSpectra *spectra, int ring, GfArena *scratch);
GfStatus gf_sum_in_cell(const GfSeries *series, const GfField *field, GfSide side, int cell, GfArena *scratch);

#endif
