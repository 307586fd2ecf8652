% The base libraries. An op with no definition is an operator of the IR, or is not constructive. Those
% qualified with Inbuilt answer only to their full names.
spec
  type Boolean

  % Compare

  type Compare.Comparison = | Less | Equal | Greater
  op Compare.compare (a : Comparison, b : Comparison) : Comparison =
    if a = b then Equal else if a = Less || b = Greater then Less else Greater
  op Compare.show (c : Comparison) : String = case c of Less -> "Less" | Equal -> "Equal" | Greater -> "Greater"

  % Boolean

  op Boolean.toString (p : Boolean) : String = if p then "true" else "false"
  op Boolean.show (p : Boolean) : String = Boolean.toString p
  op Boolean.compare (p : Boolean, q : Boolean) : Comparison = if p = q then Equal else if q then Less else Greater

  % Integer

  type Integer.Integer
  type Integer.NonZeroInteger = {i : Integer | i ~= 0}
  op {IntegerAux.-, Integer_.-, Integer.~} : Integer -> Integer
  op Integer.+ infixl 25 : Integer * Integer -> Integer
  op Integer.- infixl 25 : Integer * Integer -> Integer
  op Integer.* infixl 27 : Integer * Integer -> Integer
  op Integer.< infixl 20 : Integer * Integer -> Boolean
  op Integer.<= infixl 20 : Integer * Integer -> Boolean
  op Integer.> infixl 20 : Integer * Integer -> Boolean
  op Integer.>= infixl 20 : Integer * Integer -> Boolean
  op Integer.abs : Integer -> Nat
  op Integer.min : Integer * Integer -> Integer
  op Integer.max : Integer * Integer -> Integer
  op Integer.gcd : Integer * Integer -> Nat
  op Integer.toString : Integer -> String

  % Euclidean division, and powers.
  op Inbuilt.div : Integer * NonZeroInteger -> Integer
  op Inbuilt.mod : Integer * NonZeroInteger -> Nat
  op Inbuilt.power : Integer * Nat -> Integer

  op Integer.div (a : Integer, b : NonZeroInteger) infixl 26 : Integer =
    if a >= 0 then Inbuilt.div (a, b) else -(Inbuilt.div (-a, b))
  op Integer.rem (a : Integer, b : NonZeroInteger) infixl 26 : Integer =
    if a >= 0 then Inbuilt.mod (a, b) else -(Inbuilt.mod (-a, b))
  op Integer.lcm (a : Integer, b : Integer) : Nat = if gcd (a, b) = 0 then 0 else abs (a * b div gcd (a, b))
  op Integer.compare (a : Integer, b : Integer) : Comparison = if a < b then Less else if a = b then Equal else Greater
  op Integer.show (i : Integer) : String = Integer.toString i
  op Integer.intToString (i : Integer) : String = Integer.toString i
  op Integer.intConvertible (s : String) : Boolean =
    natConvertible s || (s ~= "" && Inbuilt.first s = #- && natConvertible (Inbuilt.rest s))
  op Integer.stringToInt (s : String | intConvertible s) : Integer =
    if natConvertible s then stringToNat s else -(stringToNat (Inbuilt.rest s))

  % Nat

  type Nat.Nat = {n : Integer | n >= 0}
  type Nat.PosNat = {n : Nat | n > 0}
  op Nat.natural? (i : Integer) : Boolean = i >= 0
  op Nat.posNat? (n : Nat) : Boolean = n > 0
  op Nat.succ (n : Nat) : Nat = n + 1
  op Nat.pred (n : Nat) : Integer = n - 1
  op Nat.zero : Nat = 0
  op Nat.one : Nat = 1
  op Nat.two : Nat = 2
  op Nat.plus (m : Nat, n : Nat) : Nat = m + n
  op Nat.minus (m : Nat, n : Nat | n <= m) : Nat = m - n
  op Nat.lte (m : Nat, n : Nat) : Boolean = m <= n
  op Nat.toString (n : Nat) : String = Integer.toString n
  op Nat.show (n : Nat) : String = Integer.toString n
  op Nat.natToString (n : Nat) : String = Integer.toString n
  op Nat.natConvertible (s : String) : Boolean = s ~= "" && String.all isNum s
  op Nat.stringToNat (s : String | natConvertible s) : Nat =
    if natConvertible s then abs (foldl (fn (digit, n) -> 10 * n + ord digit - 48) 0 (explode s))
    else fail "the string is not a number"

  % Char

  type Char.Char
  op Char.ord : Char -> {n : Nat | n < 256}
  op Inbuilt.chr : {n : Nat | n < 256} -> Char
  op Char.chr (n : Nat | n < 256) : Char = if n < 256 then Inbuilt.chr n else fail "no character has this code"
  op Char.isUpperCase (c : Char) : Boolean = 65 <= ord c && ord c <= 90
  op Char.isLowerCase (c : Char) : Boolean = 97 <= ord c && ord c <= 122
  op Char.isAlpha (c : Char) : Boolean = isUpperCase c || isLowerCase c
  op Char.isNum (c : Char) : Boolean = 48 <= ord c && ord c <= 57
  op Char.isAlphaNum (c : Char) : Boolean = isAlpha c || isNum c
  op Char.isAscii (c : Char) : Boolean = ord c < 128
  op Char.toUpperCase (c : Char) : Char = if isLowerCase c then chr (ord c - 32) else c
  op Char.toLowerCase (c : Char) : Char = if isUpperCase c then chr (ord c + 32) else c
  op Char.compare (c : Char, d : Char) : Comparison = Integer.compare (ord c, ord d)
  op Char.toString (c : Char) : String = Inbuilt.prepend (c, "")
  op Char.show (c : Char) : String = Char.toString c

  % String

  type String.String
  op Inbuilt.first : {s : String | s ~= ""} -> Char
  op Inbuilt.rest : {s : String | s ~= ""} -> String
  op Inbuilt.prepend : Char * String -> String
  op String.length : String -> Nat
  op String.++ infixl 25 : String * String -> String
  op String.< infixl 20 : String * String -> Boolean
  op String.<= infixl 20 : String * String -> Boolean
  op String.toScreen : String -> ()

  op String.explode (s : String) : List Char =
    if s = "" then [] else Cons (Inbuilt.first s, explode (Inbuilt.rest s))
  op String.implode (l : List Char) : String = case l of [] -> "" | c :: rest -> Inbuilt.prepend (c, implode rest)
  op String.> (s : String, t : String) infixl 20 : Boolean = t < s
  op String.>= (s : String, t : String) infixl 20 : Boolean = t <= s
  op String.lt (s : String, t : String) infixl 20 : Boolean = s < t
  op String.leq (s : String, t : String) infixl 20 : Boolean = s <= t
  op String.^ (s : String, t : String) infixl 25 : String = s ++ t
  op String.concat (s : String, t : String) : String = s ++ t
  op String.concatList (l : List String) : String = case l of [] -> "" | s :: rest -> s ++ concatList rest
  op String.sub (s : String, n : Nat | n < length s) : Char = nth (explode s, n)
  op String.substring (s : String, m : Nat, n : Nat | m <= n && n <= length s) : String =
    implode (sublist (explode s, m, n))
  op String.map (f : Char -> Char) (s : String) : String = implode (List.map f (explode s))
  op String.translate (f : Char -> String) (s : String) : String = concatList (List.map f (explode s))
  op String.all (p : Char -> Boolean) (s : String) : Boolean = List.all p (explode s)
  op String.exists (p : Char -> Boolean) (s : String) : Boolean = List.exists p (explode s)
  op String.newline : String = "\n"
  op String.writeLine (s : String) : () = toScreen (s ++ newline)
  op String.compare (s : String, t : String) : Comparison = if s < t then Less else if s = t then Equal else Greater

  % List

  type List.List a = | Nil | Cons a * List a
  op [a] List.nil : List a = []
  op [a] List.null (l : List a) : Boolean = embed? Nil l
  op [a] List.cons (x : a, l : List a) : List a = Cons (x, l)
  op [a] List.insert (x : a, l : List a) : List a = Cons (x, l)
  op [a] List.length (l : List a) : Nat = case l of [] -> 0 | _ :: rest -> 1 + length rest
  op [a] List.hd (l : List a | ~(null l)) : a = case l of x :: _ -> x | [] -> fail "an empty list has no head"
  op [a] List.tl (l : List a | ~(null l)) : List a = case l of _ :: rest -> rest | [] -> fail "an empty list has no tail"
  op [a] List.++ (l : List a, m : List a) infixl 25 : List a = case l of [] -> m | x :: rest -> Cons (x, rest ++ m)
  op [a] List.concat (l : List a, m : List a) : List a = l ++ m
  op [a] List.flatten (ls : List (List a)) : List a = case ls of [] -> [] | l :: rest -> l ++ flatten rest
  op [a] List.member (x : a, l : List a) : Boolean = case l of [] -> false | y :: rest -> x = y || member (x, rest)
  op [a] List.diff (l : List a, m : List a) : List a =
    case l of [] -> [] | x :: rest -> if member (x, m) then diff (rest, m) else Cons (x, diff (rest, m))
  op [a] List.nth (l : List a, n : Nat | n < length l) : a =
    case l of x :: rest -> (if n = 0 then x else nth (rest, n - 1)) | [] -> fail "an index is out of bounds"
  op [a] List.nthTail (l : List a, n : Nat | n <= length l) : List a =
    if n = 0 then l else case l of _ :: rest -> nthTail (rest, n - 1) | [] -> fail "an index is out of bounds"
  op [a] List.removeFirstElems (l : List a, n : Nat | n <= length l) : List a = nthTail (l, n)
  op [a] List.sublist (l : List a, m : Nat, n : Nat | m <= n && n <= length l) : List a =
    if m = 0 && n = 0 then []
    else case l of
      | x :: rest | m <= n -> if m = 0 then Cons (x, sublist (rest, 0, n - 1)) else sublist (rest, m - 1, n - 1)
      | _ -> fail "an index is out of bounds"
  op [a] List.last (l : List a | ~(null l)) : a =
    case l of [x] -> x | _ :: rest -> last rest | [] -> fail "an empty list has no last element"
  op [a] List.butLast (l : List a | ~(null l)) : List a =
    case l of [_] -> [] | x :: rest -> Cons (x, butLast rest) | [] -> fail "an empty list has no last element"
  op [a, b] List.foldl (f : a * b -> b) (start : b) (l : List a) : b =
    case l of [] -> start | x :: rest -> foldl f (f (x, start)) rest
  op [a, b] List.foldr (f : a * b -> b) (start : b) (l : List a) : b =
    case l of [] -> start | x :: rest -> f (x, foldr f start rest)
  op [a, b] List.map (f : a -> b) (l : List a) : List b = case l of [] -> [] | x :: rest -> Cons (f x, map f rest)
  op [a, b] List.mapPartial (f : a -> Option b) (l : List a) : List b =
    case l of [] -> [] | x :: rest -> case f x of Some y -> Cons (y, mapPartial f rest) | None -> mapPartial f rest
  op [a] List.filter (p : a -> Boolean) (l : List a) : List a =
    case l of [] -> [] | x :: rest -> if p x then Cons (x, filter p rest) else filter p rest
  op [a] List.app (f : a -> ()) (l : List a) : () = case l of [] -> () | x :: rest -> (f x; app f rest)
  op [a] List.rev2 (l : List a, done : List a) : List a = case l of [] -> done | x :: rest -> rev2 (rest, Cons (x, done))
  op [a] List.rev (l : List a) : List a = case l of [] -> [] | x :: rest -> rev rest ++ [x]
  op [a] List.all (p : a -> Boolean) (l : List a) : Boolean = case l of [] -> true | x :: rest -> p x && all p rest
  op [a] List.exists (p : a -> Boolean) (l : List a) : Boolean = case l of [] -> false | x :: rest -> p x || exists p rest
  op [a] List.find (p : a -> Boolean) (l : List a) : Option a =
    case l of [] -> None | x :: rest -> if p x then Some x else find p rest
  op [a] List.tabulate (n : Nat, f : Nat -> a) : List a =
    let def upward (i : Nat) : List a = if i < n then Cons (f i, upward (i + 1)) else [] in upward 0
  op [a] List.splitList (p : a -> Boolean) (l : List a) : Option (List a * a * List a) =
    case l of
    | [] -> None
    | x :: rest | p x -> Some ([], x, rest)
    | x :: rest -> mapOption (fn (before, found, after) -> (Cons (x, before), found, after)) (splitList p rest)
  op [a] List.firstUpTo (p : a -> Boolean) (l : List a) : Option (a * List a) =
    mapOption (fn (before, found, _) -> (found, before)) (splitList p l)
  op [a] List.locationOf (part : List a, whole : List a) : Option (Nat * List a) =
    let def after (front : List a, l : List a) : Option (List a) =
          case (front, l) of
          | ([], _) -> Some l
          | (x :: more, y :: rest) | x = y -> after (more, rest)
          | _ -> None
    in case (after (part, whole), whole) of
       | (Some rest, _) -> Some (0, rest)
       | (None, []) -> None
       | (None, _ :: later) -> case locationOf (part, later) of Some (n, rest) -> Some (n + 1, rest) | None -> None
  op [a] List.compare (order : a * a -> Comparison) (l : List a, m : List a) : Comparison =
    case (l, m) of
    | ([], []) -> Equal
    | ([], _) -> Less
    | (_, []) -> Greater
    | (x :: xs, y :: ys) -> case order (x, y) of Equal -> List.compare order (xs, ys) | other -> other
  op List.show (gap : String) (l : List String) : String =
    case l of [] -> "" | [s] -> s | s :: rest -> s ++ gap ++ List.show gap rest

  theorem List.append_nil is [a] fa(l : List a) l ++ [] = l
  theorem List.append_associative is [a] fa(k : List a, l, m) (k ++ l) ++ m = k ++ (l ++ m)
  theorem List.length_append is [a] fa(l : List a, m) length (l ++ m) = length l + length m
  theorem List.member_append is [a] fa(x : a, l, m) member (x, l ++ m) = (member (x, l) || member (x, m))
  theorem List.rev_append is [a] fa(l : List a, m) rev (l ++ m) = rev m ++ rev l
  theorem List.rev_rev is [a] fa(l : List a) rev (rev l) = l
  theorem List.length_rev is [a] fa(l : List a) length (rev l) = length l
  theorem List.length_map is [a, b] fa(f : a -> b, l) length (map f l) = length l
  theorem List.length_filter is [a] fa(p : a -> Boolean, l) length (filter p l) <= length l
  theorem List.member_filter is [a] fa(x : a, p, l) member (x, filter p l) = (p x && member (x, l))
  theorem List.all_append is [a] fa(p : a -> Boolean, l, m) all p (l ++ m) = (all p l && all p m)

  % Option

  type Option.Option a = | None | Some a
  op [a] Option.some (x : a) : Option a = Some x
  op [a] Option.none : Option a = None
  op [a] Option.some? (x : Option a) : Boolean = embed? Some x
  op [a] Option.none? (x : Option a) : Boolean = embed? None x
  op [a] Option.compare (order : a * a -> Comparison) (x : Option a, y : Option a) : Comparison =
    case (x, y) of (Some a, Some b) -> order (a, b) | (None, None) -> Equal | (None, _) -> Less | _ -> Greater
  op [a, b] Option.mapOption (f : a -> b) (x : Option a) : Option b = case x of Some a -> Some (f a) | None -> None
  op [a] Option.show (shown : a -> String) (x : Option a) : String =
    case x of Some a -> "(Some " ++ shown a ++ ")" | None -> "None"

  % Functions

  type {Functions.Injection, Functions.Injective} (a, b) = ((a -> b) | injective?)
  type {Functions.Surjection, Functions.Surjective} (a, b) = ((a -> b) | surjective?)
  type {Functions.Bijection, Functions.Bijective} (a, b) = ((a -> b) | bijective?)
  op [a] Functions.id (x : a) : a = x
  op [a, b, c] Functions.o (f : b -> c, g : a -> b) infixl 24 : a -> c = fn x -> f (g x)
  op [a, b] Functions.injective? (f : a -> b) : Boolean = fa(x : a, y : a) f x = f y => x = y
  op [a, b] Functions.surjective? (f : a -> b) : Boolean = fa(y : b) ex(x : a) f x = y
  op [a, b] Functions.bijective? (f : a -> b) : Boolean = injective? f && surjective? f
  op [a, b] Functions.inverse (f : Bijection (a, b)) : Bijection (b, a) = fn y -> the(x : a) f x = y

  % A relation is well-founded when every property that anything has is had by something minimal.
  op [a] WFO.wfo (smaller : a * a -> Boolean) : Boolean =
    fa(p : a -> Boolean) (ex(x : a) p x) => (ex(x : a) p x && (fa(y : a) p y => ~(smaller (y, x))))

  % System

  op [a] System.fail : String -> a
  op [a] System.debug (message : String) : a = fail message
  op System.warn (message : String) : () = writeLine message
endspec
