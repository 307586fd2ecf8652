Some = spec
  type T
  theorem inhabited is ex (x : T) true
endspec

ToEmpty = morphism Some -> spec type T = {n : Nat | n < 0} endspec {}

ToEndless = morphism Some -> spec type T = | Next T endspec {}

ToDigits = morphism Some -> spec type T = {n : Nat | 5 < n && n < 10} endspec {}
