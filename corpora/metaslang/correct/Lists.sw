spec
  theorem a is [a,b] fa(f : a -> b, l, m) map f (l ++ m) = map f l ++ map f m
  theorem b is [a,b,c] fa(f : a -> b, g : b -> c, l) map g (map f l) = map (g o f) l
  theorem c is [a] fa(l : List a) rev (rev l) = l
  theorem d is [a] fa(p : a -> Boolean, l) length (filter p l) <= length l
  theorem e is [a] fa(p : a -> Boolean, l) all p (filter p l)
  theorem f is [a] fa(l : List a, m) rev2 (l, m) = rev l ++ m
  theorem g is fa(l : List Integer, m) foldr (+) 0 (l ++ m) = foldr (+) 0 l + foldr (+) 0 m
  theorem h is fa(l : List Integer) foldl (+) 0 l = foldr (+) 0 l
  theorem i is [a] fa(x : a, l) member (x, rev l) = member (x, l)
  theorem j is fa(s : String, t : String) length (s ++ t) = length s + length t
  theorem k is fa(s : String) implode (explode s) = s
  theorem m is [a] fa(l : List a) ~(null l) => nth (l, 0) = hd l
  theorem n is [a] fa(o1 : Option a) mapOption id o1 = o1
  theorem p is [a,b,c,d] fa(f : c -> d, g : b -> c, h : a -> b) f o (g o h) = (f o g) o h
  theorem q is [a,b,c] fa(f : b -> c, g : a -> b) injective? f && injective? g => injective? (f o g)
  op total (l : List Nat) : Nat = foldl (+) 0 l
  op squares (l : List Integer) : List Nat = map (fn x -> x * x) l
  op pos (l : List Integer) : List Nat = filter (fn x -> x >= 0) l
  op mean (l : List Nat | l ~= []) : Nat = total l div length l
endspec
