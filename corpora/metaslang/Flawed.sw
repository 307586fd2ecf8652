% Each unit has a flaw. Model-labelled.

Partial = spec
  op value (x : Option Nat) : Nat = case x of Some n -> n
  op either : Boolean = the(p : Boolean) p || ~p
  op balance (l : List Nat) : Nat = foldl (fn (x, total) -> total - x) 0 l
endspec

Classes = spec
  op parity (m : Nat, n : Nat) : Boolean = m rem 2 = n rem 2
  type Bit = Nat / parity
  op chosen (b : Bit) : Nat = choose[Bit] id b
  op matched (b : Bit) : Nat = let quotient[Bit] n = b in n
endspec

% Were the types of these ops believed, anything would follow.
Endless = spec
  op ping (n : Nat) : {k : Nat | k < 0} = pong n
  op pong (n : Nat) : {k : Nat | k < 0} = ping n
  conjecture absurd is ping 0 = 7 && ping 0 = 8
endspec

Seesaw = spec
  op down (n : Nat) : Nat = if n = 0 then 0 else up (n - 1)
  op up (n : Nat) : Nat = down (n + 1)
  op local (n : Nat) : Nat = let def a (x : Nat) : Nat = b x def b (x : Nat) : Nat = a x in a n
endspec

Claims = spec
  conjecture palindromes is [a] fa(l : List a) rev l = l
  conjecture predecessor is ex(n : Nat) n + 1 = 0
endspec
