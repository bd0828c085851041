/* A claim of a .sl file or a query of an SMT-LIB script, ready to be decided. */
#ifndef FRONTEND_CLAIM_H
#define FRONTEND_CLAIM_H

#include "unfold/decide.h"

typedef enum { CLAIM_LEMMA, CLAIM_REFUTE, CLAIM_SAT, CLAIM_UNSAT, CLAIM_QUERY } ClaimKind;
typedef enum { LOCATIONS_INFINITE, LOCATIONS_ANY } Locations;

typedef struct {
  const char *name;
  ClaimKind kind;
  const char *file;
  uint32_t line;
  const char *statement; /* as the user wrote it; "" for a query */
  bool included;         /* from an included file: it may serve as a lemma, but is not reported */
  double seconds_spent;  /* of its time, on expanding the commands of a query */
  bool starved; /* the time did not suffice for that, so the goal lacks a part and means nothing */
  TermList constants; /* all that its file knows, in a list that the claims share */
  Goal goal;          /* its variables are named as the user named them */
} Claim;

#endif
