#include "field/eddy_stack.h"

#include "base/numbers.h"

enum { MOST_TERMS = 60 };

/* A layer in which a wave grows by more than this hides its faces from each other. */
static const double OPAQUE = 1e9;

/* A solution of Bessel's equation at one radius: A, and dA/du with u = ln r. */
typedef struct {
    double complex value, slope;
} Wave;

static double size_of(double complex value)
{
    return fabs(creal(value)) + fabs(cimag(value));
}

/* Taylor's series of A'' = (n^2 + q) A, where q grows as r^2, from r to r (1 + t). Each c holds its power of t. */
static Wave carry(Wave wave, double order, double complex q, double t)
{
    double complex c[4] = {0, 0, wave.value, wave.slope * t}, value = c[2] + c[3], slope = c[3];
    for (int k = 0; k < MOST_TERMS && size_of(c[2]) + size_of(c[3]) > 1e-17 * size_of(value); k++) {
        const double complex eddy = q * (c[2] + t * (2 * c[1] + t * c[0]));
        const double complex next =
            t * (t * (eddy + (order * order - k * k) * c[2]) - (k + 1.0) * (2 * k + 1) * c[3]) / ((k + 1.0) * (k + 2));
        c[0] = c[1], c[1] = c[2], c[2] = c[3], c[3] = next;
        value += next;
        slope += (k + 2) * next;
    }
    return (Wave){value, slope * (1 + t) / t};
}

/* Follows the two unit solutions from one face to the other, which only ever makes them grow, and so is stable.
 * False if they grow too large on the way: then only `near` is known. */
static bool march(double from, double to, double order, double complex kappa, GfTwoPort *port)
{
    const double direction = to > from ? 1 : -1;
    Wave level = {1, 0}, sloped = {0, direction};
    double radius = from;
    while (radius != to && size_of(level.value) < OPAQUE) {
        const double complex q = kappa * radius * radius;
        const double reach = fmin(0.25, 2.5 / sqrt(order * order + size_of(q)));
        const double next = fabs(to - radius) <= 1.001 * reach * radius ? to : radius * (1 + direction * reach);
        level = carry(level, order, q, (next - radius) / radius);
        sloped = carry(sloped, order, q, (next - radius) / radius);
        radius = next;
    }
    *port = (GfTwoPort){level.value / sloped.value, direction * sloped.slope / sloped.value, -1 / sloped.value};
    return radius == to;
}

static GfTwoPort two_port(const GfLayer *layer, double order, double omega)
{
    const double complex kappa = I * omega * GF_MU0 * layer->permeability * layer->conductivity;
    GfTwoPort port, reverse;
    if (kappa == 0) {
        const double depth = order * fabs(log(layer->far / layer->near));
        port = (GfTwoPort){order / tanh(depth), order / tanh(depth), -order / sinh(depth)};
    } else if (!march(layer->near, layer->far, order, kappa, &port)) {
        port.across = 0;
        march(layer->far, layer->near, order, kappa, &reverse);
        port.far = reverse.near;
    }
    return (GfTwoPort){port.near / layer->permeability, port.far / layer->permeability,
                       port.across / layer->permeability};
}

void gf_eddy_stack_ports(const GfEddyStack *stack, int order, double omega, GfTwoPort *ports)
{
    for (int k = 0; k < stack->count; k++) {
        ports[k] = two_port(&stack->layers[k], order, omega);
    }
}

void gf_eddy_stack_solve(const GfEddyStack *stack, int order, const GfTwoPort *ports, double complex *faces,
                         double complex *room)
{
    const int last = stack->count;
    room[0] = order;
    for (int k = 0; k < last; k++) {
        room[k] += ports[k].near;
        const double complex ratio = ports[k].across / room[k];
        room[k + 1] = ports[k].far - ratio * ports[k].across;
        faces[k + 1] -= ratio * faces[k];
    }
    faces[last] /= room[last] + (stack->open_behind ? order : 0);
    for (int k = last - 1; k >= 0; k--) {
        faces[k] = (faces[k] - ports[k].across * faces[k + 1]) / room[k];
    }
}

void gf_layer_loads(const GfLayer *layer, int order, double loads[2])
{
    const double inner = fmin(layer->near, layer->far), outer = fmax(layer->near, layer->far);
    const double depth = log(outer / inner), q = exp(-order * depth);
    const double from_inner = inner * inner * gf_fading(order - 2, depth),
                 from_outer = outer * outer * gf_fading(order + 2, depth);
    loads[layer->near > layer->far] = (from_inner - q * from_outer) / -expm1(-2 * order * depth);
    loads[layer->near < layer->far] = (from_outer - q * from_inner) / -expm1(-2 * order * depth);
}

double gf_layer_absorption(const GfTwoPort *port, const double complex *faces)
{
    return cimag(port->near) * creal(faces[0] * conj(faces[0])) + cimag(port->far) * creal(faces[1] * conj(faces[1])) +
           2 * cimag(port->across) * creal(faces[0] * conj(faces[1]));
}
