/* Terms that the core lacks: ite, div, and a formula as an argument. Each is a derived variable
 * with a definition that some value always meets, and that fixes all that an atom can tell of it.
 * So `exists v. definition & atom` means the atom, in either polarity. A definition that depends
 * on constants alone is instead stated once, beside the assertions. */
#ifndef FRONTEND_SMT_DERIVED_H
#define FRONTEND_SMT_DERIVED_H

#include "frontend/smt/value.h"

typedef enum { DERIVED_CHOICE, DERIVED_QUOTIENT, DERIVED_FLAG } DerivedKind;

typedef struct {
  DerivedKind kind;
  Term variable;
  Formula condition; /* of a choice or a flag */
  Term operands[2];  /* a choice's branches; a dividend and its divisor; a flag's nil */
  Formula definition;
  bool closed;  /* depends on no bound variable */
  bool spatial; /* depends on the heap */
  bool hoisted; /* is treated as a constant */
} Derived;

typedef struct {
  Store *store;
  Table constants;
  Table by_variable;
  Table by_operands;
  size_t local_count;
} DerivedTable;

void derived_note_constant(DerivedTable *table, Term constant);
/* NULL for an ordinary variable. */
const Derived *derived_find(const DerivedTable *table, Term variable);

SmtValue derived_choice(DerivedTable *table, Formula condition, SmtValue then, SmtValue otherwise);
/* Euclidean, as in SMT-LIB. The divisor is a numeral other than 0. */
Term derived_quotient(DerivedTable *table, Term dividend, Term divisor);
/* A Boolean as a term that is nil exactly when it is true. */
Term derived_flag(DerivedTable *table, SmtValue truth);

/* The atom with its derived variables bound, the hoisted ones aside. */
Formula derived_close(DerivedTable *table, Formula atom);
/* The formula and the definitions of the hoisted variables that it needs. */
Formula derived_define_hoisted(DerivedTable *table, Formula formula);

bool derived_is_closed(const DerivedTable *table, SmtValue value);
bool derived_is_spatial(const DerivedTable *table, SmtValue value);

#endif
