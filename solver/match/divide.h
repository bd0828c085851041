/* Splits a sequent in two along reachability. */
#ifndef SOLVER_MATCH_DIVIDE_H
#define SOLVER_MATCH_DIVIDE_H

#include "solver/match/sequent.h"

/* A * B |= C * D follows from A |= C and B |= D, if C and D share no witness. Each half may take
 * the other's cells as owned. False if there is no promising split. */
bool sequent_divide(const Bench *bench, const Sequent *whole, Sequent halves[2]);

#endif
