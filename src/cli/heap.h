/* The command's settings for the C library's heap. A program that links the library keeps its own. */
#ifndef GF_CLI_HEAP_H
#define GF_CLI_HEAP_H

/* Every scenario takes and frees megabytes. Keeping them in the heap, on huge pages, saves most page faults. */
void gf_heap_tune(void);

#endif
