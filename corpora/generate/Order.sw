% Each op prints as it goes, so its output shows the order of evaluation. With 0 most of them fault on the way.
spec
  type Tree = | Leaf | Fork Tree * Nat * Tree

  op say (word : String) : Nat = (toScreen word; 1)
  op second (a : Integer, b : Integer) : Integer = b
  op backwards (a : Integer) (b : Integer) : Integer = b - a
  op staged (a : Integer) : Integer -> Integer = (toScreen "s"; fn b -> a + b)
  op greeting : () = toScreen "g"

  op sum (n : Integer) : Integer = say "a" + say "b" * (say "c" div n) - say "d"
  op compared (n : Integer) : Boolean = say "a" div n > say "b" || (say "c" = say "d" && say "e" >= say "f")
  op tuple (n : Integer) : Integer * Integer * Nat = (say "a", say "b" div n, say "c")
  op record (n : Integer) : Integer = {a = say "a" div n, b = say "b"}.b
  op listed (n : Integer) : Nat = length [say "a", say "b" div n, say "c"]
  op built (n : Integer) : Boolean = embed? Leaf (Fork (Fork (Leaf, say "a", Leaf), say "b" div n, Leaf))
  op unused (n : Integer) : Integer = second (say "a" div n, say "b")
  op curried (n : Integer) : Integer = backwards (say "a") (say "b" div n) + staged (say "c") (say "d")
  op partly (n : Integer) : Integer = let f = backwards (say "a" div n) in say "b" + f 1 + f 2
  op inlined (n : Integer) : Integer = (fn (x, y, z) -> z + y + y) (say "a" div n, say "b", say "c")
  op matched (n : Integer) : Integer = case (say "a", say "b" div n) of (_, 2) -> 0 | _ -> say "c"
  op mapped (n : Integer) : Nat = length (map (fn i -> say (show i) div (i + n - 2)) [3, 1, 2])
  op texts (n : Integer) : Boolean = show (say "a") > show (say "b" div n) ^ show (say "c")
  op local (n : Integer) : Integer = let def f x y = if x > 5 then y else f (x + say "a" * 5) (say "b" div n) in f 0 0
  op once (n : Integer) : Integer = (greeting; greeting; say "a" div n)
  op failing (n : Integer) : Integer = second (if n = 0 then fail "first" else 1, if n < 2 then fail "later" else 2)
endspec
