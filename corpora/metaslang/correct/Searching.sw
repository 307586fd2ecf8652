% Inductions that need a case, a lemma of the library, or two parameters that take turns to shrink.
spec
  type Tree = | Leaf | Node Tree * Integer * Tree
  op nodes (t : Tree) : Nat = case t of Leaf -> 0 | Node (l, _, r) -> nodes l + 1 + nodes r
  op flat (t : Tree) : List Integer = case t of Leaf -> [] | Node (l, x, r) -> flat l ++ [x] ++ flat r
  op mirror (t : Tree) : Tree = case t of Leaf -> Leaf | Node (l, x, r) -> Node (mirror r, x, mirror l)
  op grow (x : Integer, t : Tree) : Tree =
    case t of
      | Leaf -> Node (Leaf, x, Leaf)
      | Node (l, v, r) -> if x < v then Node (grow (x, l), v, r) else Node (l, v, grow (x, r))
  theorem one_more is fa(x, t) nodes (grow (x, t)) = nodes t + 1
  theorem mirrored is fa(t) flat (mirror t) = rev (flat t)

  op ascending (l : List Integer) : Boolean =
    case l of [] -> true | [_] -> true | x :: y :: r -> x <= y && ascending (Cons (y, r))
  op put (x : Integer, l : List Integer) : List Integer =
    case l of [] -> [x] | y :: r -> if x <= y then Cons (x, l) else Cons (y, put (x, r))
  op merge (a : List Integer, b : List Integer) : List Integer =
    case (a, b) of
      | ([], _) -> b
      | (_, []) -> a
      | (x :: r, y :: s) -> if x <= y then Cons (x, merge (r, b)) else Cons (y, merge (a, s))
  theorem kept is fa(x, l) ascending l => ascending (put (x, l))
  theorem all_there is fa(a, b) length (merge (a, b)) = length a + length b

  op digits (n : Nat) : List Nat = if n < 10 then [n] else digits (n div 10) ++ [n rem 10]
endspec
