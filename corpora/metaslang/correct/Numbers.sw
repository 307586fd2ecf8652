spec
  op fact (n : Nat) : PosNat = if n = 0 then 1 else n * fact (n - 1)
  op sumTo (n : Nat) : Nat = if n = 0 then 0 else n + sumTo (n - 1)
  theorem gauss is fa(n : Nat) 2 * sumTo n = n * (n + 1)
  op ack (m : Nat, n : Nat) : Nat = if m = 0 then n + 1 else if n = 0 then ack (m - 1, 1) else ack (m - 1, ack (m, n - 1))
  op euclid (a : Nat, b : Nat) : Nat = if b = 0 then a else euclid (b, a rem b)
  op pow (b : Integer, n : Nat) : Integer = if n = 0 then 1 else b * pow (b, n - 1)
  theorem pow_add is fa(b, m : Nat, n : Nat) pow (b, m + n) = pow (b, m) * pow (b, n)
  op factAcc (n : Nat, a : Nat) : Nat = if n = 0 then a else factAcc (n - 1, n * a)
  theorem acc is fa(n : Nat, a : Nat) factAcc (n, a) = a * fact n
  op log2 (n : PosNat) : Nat = if n = 1 then 0 else 1 + log2 (n div 2)
  op upTo (i : Nat, n : Nat) : List Nat = if i >= n then [] else Cons (i, upTo (i + 1, n))
  op half (n : Nat) : Nat = the(k : Nat) 2 * k <= n && n < 2 * k + 2
  theorem h is half 7 = 3
  op fib (n : Nat) : Nat = if n < 2 then n else fib (n - 1) + fib (n - 2)
  theorem fibmono is fa(n : Nat) fib n <= fib (n + 1)
  op ev (n : Nat) : Boolean = n = 0 || od (n - 1)
  op od (n : Nat) : Boolean = n ~= 0 && ev (n - 1)
  op bs (f : Nat -> Integer, x : Integer, lo : Nat, hi : Nat) : Nat = if hi <= lo + 1 then lo else let m = (lo + hi) div 2 in if f m <= x then bs (f, x, m, hi) else bs (f, x, lo, m)
endspec
