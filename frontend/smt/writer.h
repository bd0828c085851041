/* A formula as an SMT-LIB script in cvc5's dialect. */
#ifndef FRONTEND_SMT_WRITER_H
#define FRONTEND_SMT_WRITER_H

#include "solver/base/text.h"
#include "solver/context.h"

/* Appends a script that is sat exactly when the formula is. It declares the free variables and
 * the `constants`. The text is incomplete if the budget ends. */
void smt_write_script(Text *script, const Context *context, Formula formula, TermList constants);

void smt_write_integer(Text *text, mpz_srcptr number);

#endif
