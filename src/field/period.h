/* One period of a part's columns. The part is `repeats` copies of it, so a Fourier transform over the copies
 * splits its matrix into classes. The period's variables are its columns', sorted: rear, other free, loads. */
#ifndef GF_FIELD_PERIOD_H
#define GF_FIELD_PERIOD_H

#include "field/column.h"

typedef struct {
    const GfColumnKind *kind;
    int face;       /* where its mouth's coefficients, then its rear aperture's, begin among the period's */
    int *variables; /* the period's number for each of the kind's variables */
} GfPeriodColumn;

typedef struct {
    const GfPart *part;
    int repeats;
    int kind_count, column_count, cell_count;
    GfColumnKind *kinds;
    GfPeriodColumn *columns;
    int rear, free, variables;
    int faces;
    int *probes; /* the variable of each cell's unit current */
    /* repeats x repeats, orthogonal. Row 0 is the mean, rows 2c - 1 and 2c are cos and sin of 2 pi c j / repeats,
     * and with an even number the last row alternates. */
    double *fourier;
} GfPeriod;

GfStatus gf_period_create(const GfMachine *machine, GfSide side, const GfResolution *resolution, GfArena *arena,
                          GfArena *scratch, GfPeriod *period);

/* Adds a source's loads to the variables of every copy; those of copy j begin at j x stride. */
void gf_period_add_loads(const GfPeriod *period, GfSide side, const GfSource *source, double *variables, size_t stride);

/* The energy between the first copy and each copy: repeats x variables x variables. It is that of the columns,
 * of unbounded air behind through columns, and of an unbounded medium of this permeability at the mouths. */
GfStatus gf_period_energy(const GfPeriod *period, double permeability, GfArena *scratch, double **energy);

/* The column that holds a cell. */
int gf_column_of_cell(const GfPart *part, int cell);

#endif
