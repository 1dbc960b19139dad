/* Constants and small arithmetic that every layer uses. */
#ifndef GF_BASE_NUMBERS_H
#define GF_BASE_NUMBERS_H

#include <complex.h>
#include <math.h>

#define GF_PI 3.14159265358979323846
#define GF_TURN (2 * GF_PI)
#define GF_DEGREE (GF_PI / 180)
#define GF_RPM (GF_TURN / 60)
#define GF_MM 1e-3
#define GF_MU0 (4e-7 * GF_PI)

/* glibc gives this to GCC alone. */
#ifndef CMPLX
#define CMPLX(real, imaginary) __builtin_complex((double)(real), (double)(imaginary))
#endif

#define GF_COUNT(array) ((int)(sizeof(array) / sizeof((array)[0])))

/* Compiles a hot loop for several processors; the loader picks the one that fits. */
#if defined(__x86_64__) && defined(__GLIBC__) && defined(__GNUC__) && !defined(__clang__) && __GNUC__ >= 12
#define GF_VECTORISED __attribute__((target_clones("arch=x86-64-v3", "default")))
#else
#define GF_VECTORISED
#endif

static inline int gf_min(int a, int b)
{
    return a < b ? a : b;
}

static inline int gf_max(int a, int b)
{
    return a > b ? a : b;
}

static inline int gf_gcd(int a, int b)
{
    while (b != 0) {
        const int rest = a % b;
        a = b;
        b = rest;
    }
    return a < 0 ? -a : a;
}

/* 0 if either is 0. */
static inline int gf_lcm(int a, int b)
{
    return a != 0 && b != 0 ? a / gf_gcd(a, b) * b : 0;
}

/* a modulo n, in 0 ... n - 1 for a negative a too. */
static inline int gf_wrap(int a, int n)
{
    return (a % n + n) % n;
}

static inline double gf_sinc(double x)
{
    return fabs(x) < 1e-8 ? 1 : sin(x) / x;
}

/* The integral of e^(-rate t) over 0 < t < depth. Written so, no rate is a special case. */
static inline double gf_fading(double rate, double depth)
{
    const double x = rate * depth;
    if (x > 40) {
        return 1 / rate;
    }
    return fabs(x) < 1e-14 ? depth : -expm1(-x) / rate;
}

static inline double gf_squared_modulus(double complex value)
{
    return creal(value) * creal(value) + cimag(value) * cimag(value);
}

/* e^(i angle) */
static inline double complex gf_phasor(double angle)
{
    return cos(angle) + I * sin(angle);
}

#endif
