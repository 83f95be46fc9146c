/* Elementary functions that give the same bits everywhere, which a C library's do not. Each is
 * within 4 units in the last place unless it says otherwise, and passes NaN through. */
#ifndef CAIRN_BASE_ELEMENTARY_H
#define CAIRN_BASE_ELEMENTARY_H

/* Radians. Past a million, the angle is taken to within its own last place. */
double cairn__sin(double angle);
double cairn__cos(double angle);

/* From -pi to pi; 0 at the origin. A zero's sign is ignored. */
double cairn__atan2(double y, double x);

double cairn__exp(double x);
double cairn__log(double x);

/* NaN for a negative base. The error grows by 2 units in the last place for each unit of
 * |exponent * log(base)|. */
double cairn__pow(double base, double exponent);

#endif
