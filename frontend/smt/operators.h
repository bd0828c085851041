/* The built-in operators. Each row has a name, a rule, the least and most arguments, and whether
 * the name is reserved. */
#ifndef FRONTEND_SMT_OPERATORS_H
#define FRONTEND_SMT_OPERATORS_H

#include "frontend/smt/terms.h"

#define SMT_OPERATORS(X)                                                                           \
  X("true", smt_rule_true, 0, 0, true)                                                             \
  X("false", smt_rule_false, 0, 0, true)                                                           \
  X("not", smt_rule_not, 1, 1, true)                                                               \
  X("and", smt_rule_and, 0, UINT32_MAX, true)                                                      \
  X("or", smt_rule_or, 0, UINT32_MAX, true)                                                        \
  X("=>", smt_rule_implies, 2, UINT32_MAX, true)                                                   \
  X("xor", smt_rule_xor, 2, UINT32_MAX, true)                                                      \
  X("=", smt_rule_equal, 2, UINT32_MAX, true)                                                      \
  X("distinct", smt_rule_distinct, 2, UINT32_MAX, true)                                            \
  X("ite", smt_rule_ite, 3, 3, true)                                                               \
  X("sep", smt_rule_sep, 1, UINT32_MAX, true)                                                      \
  X("wand", smt_rule_wand, 2, 2, true)                                                             \
  X("pto", smt_rule_pto, 2, 2, true)                                                               \
  X("sep.emp", smt_rule_emp, 0, 0, true)                                                           \
  X("sep.nil", smt_rule_nil, 0, 0, true)                                                           \
  X("_", smt_rule_indexed, 2, UINT32_MAX, true)                                                    \
  X("as", smt_rule_as, 2, 2, true)                                                                 \
  X("let", smt_rule_let, 2, 2, true)                                                               \
  X("exists", smt_rule_exists, 2, 2, true)                                                         \
  X("forall", smt_rule_forall, 2, 2, true)                                                         \
  X("match", smt_rule_match, 2, 2, false)                                                          \
  X("!", smt_rule_annotated, 2, UINT32_MAX, true)                                                  \
  X("+", smt_rule_add, 1, UINT32_MAX, true)                                                        \
  X("-", smt_rule_subtract, 1, UINT32_MAX, true)                                                   \
  X("*", smt_rule_multiply, 1, UINT32_MAX, true)                                                   \
  X("div", smt_rule_div, 2, UINT32_MAX, false)                                                     \
  X("mod", smt_rule_mod, 2, 2, false)                                                              \
  X("abs", smt_rule_abs, 1, 1, false)                                                              \
  X("<=", smt_rule_at_most, 2, UINT32_MAX, true)                                                   \
  X("<", smt_rule_less, 2, UINT32_MAX, true)                                                       \
  X(">=", smt_rule_at_least, 2, UINT32_MAX, true)                                                  \
  X(">", smt_rule_greater, 2, UINT32_MAX, true)

#define AS_RULE(name, rule, least, most, reserved) SmtRule rule;
SMT_OPERATORS(AS_RULE)
#undef AS_RULE

/* Within a recursive definition, notes that the value stands negated, or both ways. */
void smt_note_negation(SmtScope *scope, const SmtExpression *where, SmtValue value, bool both_ways);

#endif
