const c, k: int; /* every construct once */
struct node { value: int, next }
pred p(x, n: int) := emp & n = 0 \/ exists y. x |-> node{value: 2n - k} * p(y, -n) * q;
pred q := forall z. z ↦ (c, _) -* !emp => true;
pred f[0](x) := emp; pred f[j+1](x) := wp[j](s, f[j](x) & j >= 1);
proc s on node { i := x.value; x.value := i + 1; assert(x.next = nil); dispose(x); x := c; }
lemma a[n]: f[n](x) <=> wp(s, p(x, n));
refute b: p(_, m) ⊨ m < 3;
sat d: x -> y; unsat e: false; x != nil |- true;
