/* The keys of machines with two rotors, and of their faults. */
#include "study/keys.h"

const GfTopic gf_coreless_topic = {0};
