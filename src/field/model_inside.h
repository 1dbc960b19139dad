/* A model, for the files of this folder. */
#ifndef GF_FIELD_MODEL_INSIDE_H
#define GF_FIELD_MODEL_INSIDE_H

#include "field/keyed.h"
#include "field/radial.h"
#include "field/skew.h"

struct GfModel {
    GfArena arena;
    GfMachine machine; /* its `spec` is NULL */
    GfFieldPlan plan;
    GfEngine *engine;
    GfRadial *radial; /* the same, where the machine has one radial gap */
    GfSlice *slices;
    int forces;     /* how many of a response's it has */
    size_t doubles; /* in one response */
    GfResponse *latest, *slice;
    GfKeyed responses; /* by the bits of their angle */
    GfKeyed memos;
};

/* The model owns its arena. After a failure too, it must be destroyed. */
GfStatus gf_model_create(const GfMachine *machine, const GfFieldPlan *plan, GfFactors *factors, GfModel **model);
void gf_model_destroy(GfModel *model);

/* Names the position in the message of a failure. */
GfStatus gf_model_blame(GfStatus status, double angle);

#endif
