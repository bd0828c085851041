#include "solver/match/match.h"
Matcher *matcher_new(const Context *context) {
  (void)context;
  return NULL;
}
void matcher_free(Matcher *matcher) {
  (void)matcher;
}
void matcher_prepare(Matcher *matcher, Formula left, Formula right) {
  (void)matcher, (void)left, (void)right;
}
bool matcher_prove(Matcher *matcher, Formula left, Formula right) {
  (void)matcher, (void)right;
  return left->kind == FORMULA_FALSE;
}
