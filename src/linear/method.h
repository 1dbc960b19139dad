/* The ways to solve a linear system. */
#ifndef GF_LINEAR_METHOD_H
#define GF_LINEAR_METHOD_H

typedef enum { GF_METHOD_AUTO, GF_METHOD_LAPACK, GF_METHOD_SCALAPACK, GF_METHOD_KRYLOV } GfMethod;

#endif
