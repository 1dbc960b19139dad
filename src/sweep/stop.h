/* The request to stop a run in good order, which a signal handler can make. */
#ifndef GF_SWEEP_STOP_H
#define GF_SWEEP_STOP_H

#include <stdbool.h>

void gf_stop_request(bool requested);
bool gf_stop_is_requested(void);

#endif
