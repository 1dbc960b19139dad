/* A model's inductances and pull at any position, interpolated from one period of the machine's symmetry. */
#ifndef GF_CIRCUIT_INDUCTANCE_TABLE_H
#define GF_CIRCUIT_INDUCTANCE_TABLE_H

#include "base/team.h"
#include "field/model.h"
#include "machine/turned.h"

typedef struct GfInductanceTable GfInductanceTable;

/* The table is kept with the model. Collective on the team. */
GfStatus gf_inductance_table_get(const GfMachine *machine, GfModel *model, const GfTeam *team,
                                 const GfInductanceTable **table);

/* The intervals between its nodes, if the machine has this many periods in a turn. */
int gf_table_intervals(int periods, int harmonics);

/* A position, brought back into the table's period. There, each source stands for its image. */
typedef struct {
    const GfInductanceTable *table;
    double angle;
    const GfImage *images;
    double complex turn; /* of a force, from there to here */
    int node;
    double share; /* of the way to the next node */
} GfTablePlace;

GfTablePlace gf_table_place(const GfInductanceTable *table, double angle);

/* The inductances of the images, sources x sources, or with `slope` their change per radian. */
void gf_table_inductance(const GfTablePlace *place, bool slope, double *matrix);

/* Moves the weights to the sources that stand for them in the table. */
void gf_table_move(const GfTablePlace *place, const double *weights, double *moved);

/* The pull on the rotor. `room` holds one number for each source. */
double complex gf_table_force(const GfTablePlace *place, const double *weights, double *room);

#endif
