/* How every gapfield function reports its outcome. */
#ifndef GAPFIELD_STATUS_H
#define GAPFIELD_STATUS_H

typedef enum {
    GF_OK = 0,
    GF_BAD_INPUT,  /* the user's study, file or arguments */
    GF_UNSOLVABLE, /* this scenario has no answer: the rotor touches, a solve does not converge */
    GF_NO_MEMORY,
    GF_IO_ERROR,
    GF_STOPPED, /* stopped early on request */
    GF_INTERNAL
} GfStatus;

/* The message of this thread's latest failure. It stays valid until the next failure. */
const char *gf_error_message(void);

#endif
