/* Turns SMT-LIB terms into values, and checks their sorts. */
#ifndef FRONTEND_SMT_TERMS_H
#define FRONTEND_SMT_TERMS_H

#include "frontend/smt/scope.h"

/* An operator is given the whole application, with the number of its arguments checked. */
typedef SmtValue SmtRule(SmtScope *scope, const SmtExpression *term);

struct SmtOperator {
  const char *name;
  SmtRule *rule;
  uint32_t least; /* arguments; a constant takes 0 at most */
  uint32_t most;
  bool reserved; /* otherwise a script may take the name for a function of its own */
};

/* NULL if the name is not built in. */
const SmtOperator *smt_find_operator(const char *name);
bool smt_operator_is_reserved(const SmtOperator *builtin, size_t arity);

SmtValue smt_term(SmtScope *scope, const SmtExpression *term);
SmtValue smt_term_of(SmtScope *scope, const SmtExpression *term, const SmtType *type);
Formula smt_formula(SmtScope *scope, const SmtExpression *term);

/* The values of an application's arguments. They stay until the application's own is returned. */
const SmtValue *smt_arguments(SmtScope *scope, const SmtExpression *term);
/* New values for a list `((name Sort) ...)`, whose variables are appended. They last. */
const SmtValue *smt_sorted_variables(SmtScope *scope, const SmtExpression *list,
                                     TermVec *variables);
/* The constructor of this name, for values of the type. */
const SmtConstructor *smt_find_constructor(const SmtType *type, const char *name);

static inline SmtValue smt_bool(const SmtScope *scope, Formula formula) {
  return (SmtValue){scope->boolean, .formula = formula};
}

#endif
