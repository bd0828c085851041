/* A decision procedure for entailments between list segments, recognised by their shape. */
#ifndef UNFOLD_SEGMENTS_SEGMENTS_H
#define UNFOLD_SEGMENTS_SEGMENTS_H

#include "unfold/proof.h"

/* Unknown with budget to spare means that the entailment is outside the fragment. */
Finding segments_decide(const Context *context, Entailment goal, bool want_view);

#endif
