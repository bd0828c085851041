#include "unfold/explain.h"

Explanation explain(const Context *context, const Model *model, Entailment refuted) {
  (void)context, (void)model, (void)refuted;
  return (Explanation){0};
}
