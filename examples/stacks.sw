Stacks = spec
  type Stack a
  op empty : [a] Stack a
  op push : [a] a * Stack a -> Stack a
  op empty? : [a] Stack a -> Boolean
  op top : [a] {s : Stack a | ~(empty? s)} -> a
  axiom starts_empty is [a] empty? (empty : Stack a)
  axiom push_fills is [a] fa(x : a, s) ~(empty? (push (x, s)))
  axiom last_in is [a] fa(x : a, s) top (push (x, s)) = x
  theorem push_differs is [a] fa(x : a, s) push (x, s) ~= empty
endspec

Lists = spec
  type Stack a = List a
  op [a] empty : Stack a = []
  op [a] push (x : a, s : Stack a) : Stack a = Cons (x, s)
  op [a] empty? (s : Stack a) : Boolean = s = []
  op [a] top (s : Stack a | ~(empty? s)) : a = hd s
endspec

ByLists = morphism Stacks -> Lists {}

Client = spec
  import Stacks
  op latest (m : Nat, n : Nat) : Nat = top (push (n, push (m, empty)))
endspec

Refined = Client[ByLists]
