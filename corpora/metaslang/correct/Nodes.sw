% Sums that recur through the fields of a record. Model-labelled.
spec
  type Tree a = | Tip | Node {left : Tree a, item : a, right : Tree a}

  op [a] count (t : Tree a) : Nat = case t of Tip -> 0 | Node {left, item = _, right} -> count left + 1 + count right
  op [a] flip (t : Tree a) : Tree a =
    case t of Tip -> Tip | Node node -> Node (node << {left = flip node.right, right = flip node.left})

  theorem flip_keeps_count is [a] fa(t : Tree a) count (flip t) = count t
  theorem flip_twice is [a] fa(t : Tree a) flip (flip t) = t
endspec
