% What monadic expressions need.
Monad qualifying spec
  type Monad a
  op monadBind : [a, b] Monad a * (a -> Monad b) -> Monad b
  op monadSeq : [a, b] Monad a * Monad b -> Monad b
  op return : [a] a -> Monad a

  axiom left_unit is [a, b] fa(x : a, k : a -> Monad b) monadBind (return x, k) = k x
  axiom right_unit is [a] fa(m : Monad a) monadBind (m, return) = m
  axiom associativity is [a, b, c] fa(m : Monad a, k : a -> Monad b, l : b -> Monad c)
    monadBind (monadBind (m, k), l) = monadBind (m, fn x -> monadBind (k x, l))
  axiom non_binding_sequence is [a] fa(m : Monad a, n : Monad a) monadSeq (m, n) = monadBind (m, fn _ -> n)
endspec
