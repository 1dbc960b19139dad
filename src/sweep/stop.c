#include "sweep/stop.h"

#include <signal.h>

static volatile sig_atomic_t stop_requested;

void gf_stop_request(bool requested)
{
    stop_requested = requested;
}

bool gf_stop_is_requested(void)
{
    return stop_requested;
}
