/* A machine on its supply: where the rotor stands at each sample, and what every circuit carries there. */
#ifndef GF_CIRCUIT_DRIVE_H
#define GF_CIRCUIT_DRIVE_H

#include "base/team.h"
#include "field/model.h"

/* Every array has one row for each sample, and lives in the caller's arena. */
typedef struct {
    int count;
    const double *time; /* NULL in a study of positions */
    double *angle;      /* the rotor's, unwrapped */
    double *speed;

    int sources;
    double *weights; /* x sources, in the machine's order; those of magnets and losses too */
    double *rates;   /* x sources: how fast each weight changes, per second */

    int phases, paths, shorts, search_coils;
    double *phase_current;  /* x phases */
    double *path_current;   /* x phases x paths */
    double *short_current;  /* x shorts: through each fault resistance */
    double *search_current; /* x search coils: 0 in an open one */

    /* x phases: the voltage across a phase's resistance, joint and end inductance. Its terminal voltage is
     * this plus the mean over its paths of (inductance rates + speed slope weights). */
    double *voltage_drop;
    /* The power into the terminals is these two, the mechanical power, and the rise in stored energy. */
    double *copper_loss; /* in the winding's own turns, shorted ones included */
    double *fault_loss;  /* in the resistances across shorted turns, in joints, and in closed search coils */

    int order;        /* electrical periods in one turn of the rotor; at least 1 */
    bool runs;        /* false: no currents do what the remedy asks, and the supply is switched off */
    const char *note; /* why it cannot run, or that the current limit holds it back; or NULL */
} GfDrive;

/* Without solving anything: how many samples a case has, and their times, or NULL if they are positions. */
int gf_drive_sample_count(const GfCase *spec);
const double *gf_drive_sample_times(const GfCase *spec);

/* Collective on the team; every rank gets all samples. It asks `models` only for what the scenario needs,
 * which may be nothing, and may include the healthy machine's model. Not for machines with a cage. */
GfStatus gf_drive_solve(const GfMachine *machine, GfModels *models, const GfTeam *team, GfArena *arena, GfDrive *drive);

#endif
