spec
  type Account = {balance : Nat, owner : String}
  op deposit (a : Account, n : Nat) : Account = a << {balance = a.balance + n}
  op withdraw (a : Account, n : Nat | n <= a.balance) : Account = a << {balance = a.balance - n}
  theorem back is fa(a, n) withdraw (deposit (a, n), n) = a
  op same ((a, b) : Nat * Nat, (c, d) : Nat * Nat) : Boolean = a + d = c + b
  type Z = (Nat * Nat) / same
  op value (z : Z) : Integer = choose[Z] (fn (a, b) -> a - b) z
  op negZ (z : Z) : Z = let quotient[Z] (a, b) = z in quotient[Z] (b, a)
  theorem nv is fa(z) value (negZ z) = - (value z)
  type Set a = a -> Boolean
  op [a] un (s : Set a, t : Set a) : Set a = fn x -> s x || t x
  theorem uc is [a] fa(s : Set a, t) un (s, t) = un (t, s)
  theorem exi is fa(n : Nat) ex(m : Nat) m > n
endspec
