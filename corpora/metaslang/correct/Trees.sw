spec
  type Tree a = | Leaf | Node Tree a * a * Tree a
  op [a] size (t : Tree a) : Nat = case t of Leaf -> 0 | Node (l, _, r) -> size l + 1 + size r
  op [a] height (t : Tree a) : Nat = case t of Leaf -> 0 | Node (l, _, r) -> 1 + max (height l, height r)
  op [a] mirror (t : Tree a) : Tree a = case t of Leaf -> Leaf | Node (l, x, r) -> Node (mirror r, x, mirror l)
  op [a] flat (t : Tree a) : List a = case t of Leaf -> [] | Node (l, x, r) -> flat l ++ [x] ++ flat r
  theorem mm is [a] fa(t : Tree a) mirror (mirror t) = t
  theorem hs is [a] fa(t : Tree a) height t <= size t
  theorem fl is [a] fa(t : Tree a) length (flat t) = size t
  type Rose = | Rose Nat * List Rose
  op total (t : Rose) : Nat = case t of Rose (n, ts) -> n + totals ts
  op totals (ts : List Rose) : Nat = case ts of [] -> 0 | t :: r -> total t + totals r
endspec
