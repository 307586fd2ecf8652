spec
  type R
  op z : R
  op add infixl 25 : R * R -> R
  op mul infixl 27 : R * R -> R
  op neg : R -> R
  axiom aa is fa(a, b, c) (a add b) add c = a add (b add c)
  axiom ac is fa(a, b) a add b = b add a
  axiom az is fa(a) a add z = a
  axiom an is fa(a) a add neg a = z
  axiom dl is fa(a, b, c) a mul (b add c) = a mul b add a mul c
  theorem cancel is fa(a, b, c) a add b = a add c => b = c
  theorem mz is fa(a) a mul z = z
  theorem mn is fa(a, b) a mul neg b = neg (a mul b)
  theorem nn is fa(a) neg (neg a) = a
endspec
