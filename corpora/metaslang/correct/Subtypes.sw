% Subtypes under type parameters, at joins and in the types of binders, all used correctly.
spec
  type Digit = {n : Nat | n < 10}
  type Sink a = | Sink (a -> Integer)
  type Giver a = | Giver ((a -> Integer) -> Integer)

  op inv (n : PosNat) : Integer = 10 div n
  op twice (n : Integer) : Nat = abs (2 * n)
  op low (n : {i : Integer | i < 10}) : Nat = 10 - n

  op fewer (s : Sink Integer) : Sink Nat = s
  op fewest (s : Sink Nat) : Sink {i : Integer | i > 3} = s
  op more (g : Giver PosNat) : Giver Integer = g
  op held : Option (Integer -> Nat) = Some twice
  op passed : Option (Digit -> Integer) = held
  op feed (s : Sink Digit) : Integer = case s of Sink f -> f 3
  op [a] both (s : Sink a, t : Sink a) : Sink a = case (s, t) of (Sink f, Sink g) -> Sink (fn x -> f x + g x)
  op fed : Integer = feed (both (Sink low, Sink twice))

  op joined (p : Boolean) : Integer = let k = if p then inv else low in k 5
  op listed : Integer = let all = [inv, low, twice] in case all of f :: _ -> f 9 | [] -> 0

  theorem bounded is fa(k : Integer) k > 0 => (fa(x : {i : Integer | i div k > 0}) x >= 1 || x < 1)
  op guarded (p : Boolean * PosNat) : Nat = case p of (true, (m | 10 div m > 1)) -> 1 | _ -> 0
  op local (n : Nat) : Nat = let def f (i : Nat | i <= n) : Nat = n - i in f 0
  op below (n : PosNat) : Nat = n - 1 - (let m = n - 1 in (m : {i : Nat | i < n}))

  type Stack a
  op [a] empty : Stack a
  op [a] push : a * Stack a -> Stack a
  op [a] top : Stack a -> a
  op [a, b] fold : (a * b -> b) -> b -> Stack a -> b
  axiom last_in is [a] fa(x : a, s) top (push (x, s)) = x
  theorem second_in is [a] fa(x : a, y, s) top (push (x, push (y, s))) = x

  op digits : Stack Digit = push (1, push (2, empty))
  op numbers (n : Nat) : Stack Integer = push (n, push (n, empty))
  op mixed (n : Nat) : Integer = top (push (n, push (-1, empty)))
  op smaller (n : PosNat, s : Stack Nat) : Stack Nat = let t = push (n, s) in push (n - 1, t)
  op next (s : Stack Nat) : PosNat = top s + 1
  op total (s : Stack PosNat) : Integer = fold (fn (n, sum) -> sum - 10 div n) 0 s
  def grown (s : Stack Nat) = push (0, s)
  theorem first_digit is top digits = 1
  theorem on_top is fa(s : Stack Nat) top (push (3, grown s)) = 3
  theorem is_next is fa(n : Nat) next (push (n, empty)) = n + 1

  op alike (m : Nat, n : Nat) : Boolean = m rem 2 = n rem 2
  type Parity = Nat / alike
  theorem respectful is fa(f : Parity -> Nat) f (quotient[Parity] 0) = f (quotient[Parity] 2)
endspec
