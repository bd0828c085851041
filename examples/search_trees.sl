// Search trees and balanced trees. Every `lemma` is true and every `refute` is false.

struct node { key: int, left, right }

pred tree(x) := emp & x = nil
  \/ exists l, r. x |-> node(_, l, r) * tree(l) * tree(r);
pred sized(x, n: int) := emp & x = nil & n = 0
  \/ exists l, r, a: int, b: int. n = a + b + 1 & x |-> node(_, l, r) * sized(l, a) * sized(r, b);

// ---- Search trees: the keys are in order, distinct, and strictly between lo and hi.

pred bst(x, lo: int, hi: int) := emp & x = nil
  \/ exists k: int, l, r. lo < k & k < hi & x |-> node(k, l, r) * bst(l, lo, k) * bst(r, k, hi);

// The same, with n nodes.
pred sized_bst(x, lo: int, hi: int, n: int) := emp & x = nil & n = 0
  \/ exists k: int, l, r, a: int, b: int. lo < k & k < hi & n = a + b + 1
       & x |-> node(k, l, r) * sized_bst(l, lo, k, a) * sized_bst(r, k, hi, b);

// A search tree with a hole at y, where keys strictly between a and b belong.
pred context(x, lo: int, hi: int, y, a: int, b: int) := emp & x = y & lo = a & hi = b
  \/ (exists k: int, l, r. lo < k & k < hi
        & x |-> node(k, l, r) * context(l, lo, k, y, a, b) * bst(r, k, hi))
  \/ (exists k: int, l, r. lo < k & k < hi
        & x |-> node(k, l, r) * bst(l, lo, k) * context(r, k, hi, y, a, b));

lemma bst_is_tree:  bst(x, lo, hi) |= tree(x);
lemma widen:        bst(x, lo, hi) & lo2 <= lo & hi <= hi2 |= bst(x, lo2, hi2);
lemma no_room:      bst(x, lo, lo + 1) |= emp & x = nil;
lemma count:        bst(x, lo, hi) <=> exists n: int. sized_bst(x, lo, hi, n);
lemma pigeonhole:   sized_bst(x, lo, hi, n) & lo < hi |= n < hi - lo;
lemma join:         x |-> node(k, l, r) * bst(l, a, b) * bst(r, c, d) & a < k & b <= k & k <= c & k < d
                    |= bst(x, a, d);
lemma rotate_right: x |-> node(k, y, c) * y |-> node(j, a, b) * bst(a, lo, j) * bst(b, j, k) * bst(c, k, hi)
                    & lo < j & j < k & k < hi
                    |= x |-> node(k, y, c) * y |-> node(j, a, b)
                       * (y |-> node(j, a, x) * x |-> node(k, b, c) -* bst(y, lo, hi));
lemma plug:         context(x, lo, hi, y, a, b) * bst(y, a, b) |= bst(x, lo, hi);
lemma compose:      context(x, lo, hi, y, a, b) * context(y, a, b, z, c, d) |= context(x, lo, hi, z, c, d);
lemma narrows:      context(x, lo, hi, y, a, b) |= lo <= a & b <= hi;
lemma go_left:      context(x, lo, hi, y, a, b) * y |-> node(k, l, r) * bst(r, k, b) & a < k & k < b
                    |= context(x, lo, hi, l, a, k);
lemma insert_leaf:  context(x, lo, hi, y, a, b) * y |-> node(k, nil, nil) & a < k & k < b |= bst(x, lo, hi);
lemma find_least:   bst(x, lo, hi) & x != nil
                    |= exists y, r, k: int, b: int. context(x, lo, hi, y, lo, b) * y |-> node(k, nil, r) * bst(r, k, b);
lemma look_up:      bst(x, lo, hi) & lo < k & k < hi
                    |= exists y, a: int, b: int. a < k & k < b & context(x, lo, hi, y, a, b)
                       * (emp & y = nil \/ exists l, r. y |-> node(k, l, r) * bst(l, a, k) * bst(r, k, b));

refute narrow:      bst(x, lo, hi) |= bst(x, lo + 1, hi);
refute unordered:   tree(x) |= exists lo: int, hi: int. bst(x, lo, hi);
refute any_key:     context(x, lo, hi, y, a, b) * y |-> node(k, nil, nil) & lo < k & k < hi |= bst(x, lo, hi);
refute mirrored:    x |-> node(k, r, l) * bst(l, lo, k) * bst(r, k, hi) & lo < k & k < hi |= bst(x, lo, hi);

// ---- Balanced trees, by height.

pred high(x, h: int) := emp & x = nil & h = 0
  \/ exists l, r, a: int, b: int. (a >= b & h = a + 1 \/ a < b & h = b + 1)
       & x |-> node(_, l, r) * high(l, a) * high(r, b);
pred avl(x, h: int) := emp & x = nil & h = 0
  \/ (exists l, r. x |-> node(_, l, r) * avl(l, h - 1) * avl(r, h - 1))
  \/ (exists l, r. x |-> node(_, l, r) * avl(l, h - 1) * avl(r, h - 2))
  \/ (exists l, r. x |-> node(_, l, r) * avl(l, h - 2) * avl(r, h - 1));
pred perfect(x, h: int) := emp & x = nil & h = 0
  \/ exists l, r. x |-> node(_, l, r) * perfect(l, h - 1) * perfect(r, h - 1);

// Every level is full but the last, which fills from the left.
pred complete(x, h: int) := perfect(x, h)
  \/ (exists l, r. x |-> node(_, l, r) * complete(l, h - 1) * perfect(r, h - 2))
  \/ (exists l, r. x |-> node(_, l, r) * perfect(l, h - 1) * complete(r, h - 1));

lemma has_height:      tree(x) <=> exists h: int. high(x, h);
lemma perfect_is_avl:  perfect(x, h) |= avl(x, h);
lemma complete_is_avl: complete(x, h) |= avl(x, h);
lemma avl_height:      avl(x, h) |= high(x, h);
lemma tall_is_big:     high(x, h) |= exists n: int. sized(x, n) & h <= n;
lemma perfect_is_big:  perfect(x, h) |= exists n: int. sized(x, n) & 2h <= n + 1;
lemma tall_has_root:   avl(x, h) & h > 0 |= x != nil;
lemma rebalance:       y |-> node(j, a, x) * x |-> node(k, b, c) * avl(a, h + 1) * avl(b, h) * avl(c, h)
                       |= avl(y, h + 2);

refute avl_is_perfect: avl(x, h) |= perfect(x, h);
refute lopsided:       x |-> node(k, l, r) * avl(l, h + 2) * avl(r, h) |= exists g: int. avl(x, g);
refute all_balanced:   high(x, h) |= avl(x, h);

// ---- Red-black trees, by the number of black nodes on each path.

struct rb { is_red: int, left, right }

pred black(x, h: int) := emp & x = nil & h = 0
  \/ exists l, r. x |-> rb(0, l, r) * red_black(l, h - 1) * red_black(r, h - 1);
pred red(x, h: int) := exists l, r. x |-> rb(1, l, r) * black(l, h) * black(r, h);
pred red_black(x, h: int) := black(x, h) \/ red(x, h);

// No path is longer than h.
pred within(x, h: int) := emp & x = nil & 0 <= h
  \/ exists l, r. x |-> rb(_, l, r) * within(l, h - 1) * within(r, h - 1);

lemma recolour:  x |-> rb(0, l, r) * black(l, h) * red(r, h) |= black(x, h + 1);
lemma taller:    within(x, h) & h <= g |= within(x, g);
lemma shallow:   black(x, h) |= within(x, 2h);
refute red_red:  x |-> rb(1, l, r) * red(l, h) * black(r, h) |= red_black(x, h);
refute too_flat: black(x, h) |= within(x, h);
