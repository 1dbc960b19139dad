/* Rings that may conduct, one harmonic at a time. Each layer is an exact two-port, so a stack is a tridiagonal
 * system in the potentials on its faces. Face 0 is on the gap. A wave of amplitude a that arrives at an open face
 * is a load of 2 n a there, and the wave that leaves is the face's potential less a. */
#ifndef GF_FIELD_EDDY_STACK_H
#define GF_FIELD_EDDY_STACK_H

#include <complex.h>
#include <stdbool.h>

typedef struct {
    double near, far; /* its radii */
    double permeability, conductivity;
    int ring; /* of the part */
} GfLayer;

/* What flows into each face, r dA/dr / permeability, for a unit potential on itself and on the other. */
typedef struct {
    double complex near, far, across;
} GfTwoPort;

typedef struct {
    int count;
    GfLayer *layers;
    bool open_behind; /* waves leave by the last face; else ideal iron is there */
} GfEddyStack;

/* One two-port for each layer, for the harmonic of this order that the stack sees at the angular frequency `omega`. */
void gf_eddy_stack_ports(const GfEddyStack *stack, int order, double omega, GfTwoPort *ports);

/* Turns the loads on the faces into their potentials. `room` has as many numbers. */
void gf_eddy_stack_solve(const GfEddyStack *stack, int order, const GfTwoPort *ports, double complex *faces,
                         double complex *room);

/* The loads, near and far, of mu0 J = 1 throughout a layer that does not conduct. */
void gf_layer_loads(const GfLayer *layer, int order, double loads[2]);

/* omega mu0 sigma times the integral of |A|^2 r dr over a layer with these two potentials. */
double gf_layer_absorption(const GfTwoPort *port, const double complex *faces);

#endif
