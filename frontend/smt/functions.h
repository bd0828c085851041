/* Constants and definitions. Each command is given whole, its length checked. */
#ifndef FRONTEND_SMT_FUNCTIONS_H
#define FRONTEND_SMT_FUNCTIONS_H

#include "frontend/smt/scope.h"

/* The arguments have the parameters' sorts. */
SmtValue smt_apply(SmtScope *scope, const SmtExpression *term, const SmtFunction *function,
                   const SmtValue *arguments);

void smt_declare_const(SmtScope *scope, const SmtExpression *command);
void smt_declare_fun(SmtScope *scope, const SmtExpression *command);
void smt_define_const(SmtScope *scope, const SmtExpression *command);
void smt_define_fun(SmtScope *scope, const SmtExpression *command);
void smt_define_fun_rec(SmtScope *scope, const SmtExpression *command);
void smt_define_funs_rec(SmtScope *scope, const SmtExpression *command);

#endif
