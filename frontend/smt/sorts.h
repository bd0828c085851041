/* Sorts, datatypes and the heap's declaration. Each command is given whole, its length checked. */
#ifndef FRONTEND_SMT_SORTS_H
#define FRONTEND_SMT_SORTS_H

#include "frontend/smt/scope.h"

const SmtType *smt_sort(SmtScope *scope, const SmtExpression *sort);

void smt_declare_sort(SmtScope *scope, const SmtExpression *command);
void smt_define_sort(SmtScope *scope, const SmtExpression *command);
void smt_declare_datatype(SmtScope *scope, const SmtExpression *command);
void smt_declare_datatypes(SmtScope *scope, const SmtExpression *command);
void smt_declare_heap(SmtScope *scope, const SmtExpression *command);

#endif
