spec
  type T
  op meet infixl 30 : T * T -> T
  op join infixl 29 : T * T -> T
  axiom mc is fa(x, y) x meet y = y meet x
  axiom jc is fa(x, y) x join y = y join x
  axiom ma is fa(x, y, z) (x meet y) meet z = x meet (y meet z)
  axiom ja is fa(x, y, z) (x join y) join z = x join (y join z)
  axiom ab1 is fa(x, y) x meet (x join y) = x
  axiom ab2 is fa(x, y) x join (x meet y) = x
  theorem idem is fa(x) x meet x = x
  op le (x : T, y : T) : Boolean = x meet y = x
  theorem trans is fa(x, y, z) le (x, y) && le (y, z) => le (x, z)
  theorem anti is fa(x, y) le (x, y) && le (y, x) => x = y
  theorem dual is fa(x, y) le (x, y) <=> x join y = y
endspec
