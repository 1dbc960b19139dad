/* `supply.kind: waveform`: its keys, and the record of currents that they name. */
#ifndef GF_STUDY_WAVEFORM_H
#define GF_STUDY_WAVEFORM_H

#include "study/keys.h"

/* They stand among the supply's keys, and store nothing themselves. */
extern const GfKey gf_waveform_keys[];

/* Fills the record of a case whose machine and speed have been read. `supply` is that key's mapping. */
GfStatus gf_waveform_load(GfReader *reader, const GfNode *supply, GfRecordSpec *record);

#endif
