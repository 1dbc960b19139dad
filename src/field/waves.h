/* Loops over the harmonics of waves, which field/scatterer.h defines. These are the hot loops. */
#ifndef GF_FIELD_WAVES_H
#define GF_FIELD_WAVES_H

/* The wave whose harmonic n is e^(i n angle). */
void gf_wave_phases(int harmonics, double angle, double *phases);

/* Multiplies `count` waves by the phases (`sense` +1) or by their conjugates (-1). `to` may be `from`. */
void gf_waves_turn(int harmonics, const double *phases, int sense, int count, const double *from, double *to);

/* to = base + factors x waves, with one real factor for each harmonic. `to` may be either. */
void gf_waves_add_scaled(int harmonics, const double *factors, int count, const double *waves, const double *base,
                         double *to);

/* Maxwell's stress on a circle about the stator's axis, from the waves that arrive at and leave its surface.
 * Gives three waves, `stride` apart, whose dot products with an arriving wave are the torque about that axis
 * and the radius times the force's x and y, on the rotor, over length / mu0. `roots` holds sqrt(n (n + 1)). */
void gf_wave_stress(int harmonics, int away, const double *roots, const double *leaving, double *forms, int stride);

#endif
