/* How a run ended, as its result file has it. */
#ifndef GF_API_SUMMARY_H
#define GF_API_SUMMARY_H

#include "api/job.h"

/* Reads the closed file back and reports on it. GF_STOPPED if scenarios remain; else GF_UNSOLVABLE, with their
 * reasons, if some failed. Collective. */
GfStatus gf_summarise(GfJob *job);

#endif
