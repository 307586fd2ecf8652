spec
  op sorted? (l : List Integer) : Boolean = case l of [] -> true | [_] -> true | x :: y :: r -> x <= y && sorted? (Cons (y, r))
  op ins (x : Integer, l : List Integer) : List Integer = case l of [] -> [x] | y :: r -> if x <= y then Cons (x, l) else Cons (y, ins (x, r))
  op isort (l : List Integer) : List Integer = case l of [] -> [] | x :: r -> ins (x, isort r)
  op count (x : Integer, l : List Integer) : Nat = case l of [] -> 0 | y :: r -> (if x = y then 1 else 0) + count (x, r)
  theorem ins_len is fa(x, l) length (ins (x, l)) = length l + 1
  theorem ins_count is fa(x, y, l) count (y, ins (x, l)) = count (y, Cons (x, l))
  theorem sort_count is fa(y, l) count (y, isort l) = count (y, l)
  theorem sort_len is fa(l) length (isort l) = length l
  op merge (l : List Integer, m : List Integer) : List Integer = case (l, m) of ([], _) -> m | (_, []) -> l | (x :: r, y :: s) -> if x <= y then Cons (x, merge (r, m)) else Cons (y, merge (l, s))
  op qs (l : List Integer) : List Integer = case l of [] -> [] | x :: r -> qs (filter (fn y -> y < x) r) ++ [x] ++ qs (filter (fn y -> y >= x) r)
endspec
