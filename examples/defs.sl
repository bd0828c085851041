// A file to start from. Check it with: slent examples/defs.sl

// A list segment from x to y: no cells, or a cell at x and then a segment from its successor.
// `x = y` alone would hold on any heap, so the empty case says `emp &`.
pred ls(x, y) := emp & x = y \/ exists z. x |-> z * ls(z, y);

// A binary tree. Its cells are a struct with two fields.
struct node { left, right }
pred tree(x) := emp & x = nil \/ exists l, r. x |-> node(l, r) * tree(l) * tree(r);

// A lemma is claimed true. Its free variables stand for any locations.
lemma append: ls(x, y) * ls(y, z) |= ls(x, z);
lemma snoc:   ls(x, y) * y |-> z |= ls(x, z);
lemma leaf:   x |-> node(nil, nil) |= tree(x);

// `refute` claims that an entailment is false, and slent must find a countermodel.
refute swapped: ls(x, y) |= ls(y, x);

// `sat` and `unsat` claim that a formula has a model, or has none. `_` is any value.
sat inhabited: ls(x, y) & x != y;
unsat clash:   x |-> _ * x |-> _;
