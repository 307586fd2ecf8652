% Each unit has a flaw, so none may verify, and no claim called `absurd` may be proved.

FunctionInOption = spec
  op inv (n : PosNat) : Integer = 10 div n
  op atZero (p : Option (Integer -> Integer)) : Integer = case p of Some g -> g 0 | None -> 0
  op held : Option (PosNat -> Integer) = Some inv
  op bad : Integer = atZero held
endspec

FunctionInList = spec
  op inv (n : PosNat) : Integer = 10 div n
  op held : List (Nat * (PosNat -> Integer)) = [(1, inv)]
  op bad : List (Nat * (Nat -> Integer)) = held
endspec

Consumer = spec
  type Fn a = | Fn (a -> Integer)
  op inv : Fn PosNat = Fn (fn n -> 10 div n)
  op bad : Fn Integer = inv
endspec

ConsumerOfConsumers = spec
  type Giver a = | Giver ((a -> Integer) -> Integer)
  op zeroGiver : Giver Integer = Giver (fn k -> k 0)
  op bad : Giver PosNat = zeroGiver
endspec

BothWays = spec
  type Steps a = | Stop | Step (a -> a) * Steps a
  op halves : Steps PosNat = Step (fn n -> 1 + abs (10 div n), Stop)
  op bad : Steps Nat = halves
endspec

ThroughAnotherType = spec
  type Sink a = | Sink (a -> Boolean)
  type Sinks b = | Sinks (List (Sink b))
  op bad (s : Sinks PosNat) : Sinks Nat = s
endspec

InAPredicate = spec
  type Onto a = | Onto ((Nat -> a) | surjective?)
  op bad (f : Onto Nat) : Onto Integer = f
endspec

Representative = spec
  op [a] alike (x : a, y : a) : Boolean = true
  type Blob a = a / alike
  op blob : Blob Integer = quotient[Blob] 0
  op bad : Blob PosNat = blob
endspec

AbstractDown = spec
  type Box a
  op [a] box : a -> Box a
  op [a] unbox : Box a -> a
  axiom unboxed is [a] fa(x : a) unbox (box x) = x
  op bad (b : Box Integer) : Box Nat = b
  op get (b : Box Nat) : Nat = unbox b
  op n : Nat = get (bad (box (-1)))
  theorem absurd is n >= 0 && n < 0
endspec

AbstractUp = spec
  type Box a
  op bad (b : Box Nat) : Box Integer = b
endspec

AbstractGetter = spec
  type Box a
  op [a] box : a -> Box a
  op [a] unbox : Box a -> a
  axiom unboxed is [a] fa(x : a) unbox (box x) = x
  op get (b : Box Nat) : Nat = unbox b
  theorem absurd is get (box 1) = 1 && unbox (box (-1)) = 5
endspec

AbstractInstances = spec
  type Stack a
  op [a] empty : Stack a
  op [a] top : Stack a -> a
  op x : Nat = top empty
  op y : {i : Integer | i < 0} = top empty
  theorem absurd is x = y
endspec

AbstractSize = spec
  type Box a
  type Unit = {n : Nat | n = 0}
  op [a] box : a -> Box a
  op [a] unbox : Box a -> a
  axiom unboxed is [a] fa(x : a) unbox (box x) = x
  axiom boxed is [a] fa(b : Box a) box (unbox b) = b
  op only : Box Unit = box 0
  theorem absurd is unbox only = 0 && box 1 = box 2
endspec

Picked = spec
  op [a] pick : List a -> a
  op x : Nat = pick []
  op y : {i : Integer | i < 0} = pick []
  theorem absurd is x > y && x = y
endspec

Failing = spec
  op [a] first (l : List a) : a = case l of x :: _ -> x | [] -> fail "none"
  op x : Nat = first ([] : List Nat)
  op y : {i : Integer | i < 0} = first ([] : List {i : Integer | i < 0})
  theorem absurd is x > y && x = y
endspec

OutOfNothing = spec
  op [a] any : a
  op bad : {n : Nat | n < 0} = any
  theorem absurd is bad = 1 && bad = 2
endspec

Inhabited = spec
  op [a] one (l : List a) : PosNat = if ex(x : a) true then 1 else 0
  op bad : PosNat = one ([] : List {n : Nat | n < 0})
  theorem absurd is bad = 7
endspec

JoinInIf = spec
  op g (n : PosNat) : Integer = 10 div n
  op h (n : {i : Integer | i <= 0}) : Integer = 0
  op bad (b : Boolean) : Integer = let k = if b then h else g in k 0
endspec

JoinInCase = spec
  op g (n : PosNat) : Integer = 10 div n
  op h (n : {i : Integer | i <= 0}) : Integer = 0
  op bad (b : Option Nat) : Integer = let k = (case b of None -> (1, Some h) | _ -> (1, Some g)) in
    case k.2 of Some f -> f 0 | None -> 0
endspec

JoinInList = spec
  op g (n : PosNat) : Integer = 10 div n
  op h (n : {i : Integer | i <= 0}) : Integer = 0
  op bad : List Integer = let both = [h, g] in map (fn (k : {i : Integer | i <= 0} -> Integer) -> k 0) both
endspec

JoinOfAbstracts = spec
  type Box a
  op bad (p : Boolean, b : Box Nat, c : Box Integer) : Boolean = let d = if p then b else c in d = d
endspec

InAFold = spec
  type Sink a = | Sink (a -> Integer)
  op inv : Sink PosNat = Sink (fn n -> 10 div n)
  op bad (start : Sink Integer) : Sink Integer = foldl (fn (_, _) -> inv) start [1]
endspec

InABinder = spec
  theorem bad is fa(x : {k : Integer | 1 div k > 0}) true
endspec

InAnAnnotation = spec
  op bad (n : Integer) : Integer = (n : {k : Integer | 1 div k = 1 div k})
endspec

InAPattern = spec
  op bad (n : Integer) : Integer = case n of (m : {k : Integer | 1 div k = 1 div k}) -> m
endspec

InALocalFunction = spec
  op bad : Integer = let def f (m : Integer | 1 div m = 1 div m) : Integer = m in f 1
endspec

InADefinition = spec
  def bad (m : Integer | 1 div m > 0) : Integer = m
endspec

InARestriction = spec
  op bad (p : Integer * Boolean) : Integer = case p of ((m | 1 div m > 0), true) -> 1 | _ -> 0
endspec

ThroughAType = spec
  op bad : Nat -> Boolean
  type T = (Nat | bad)
  def bad x = ~(ex(y : T) y = x)
endspec

ThroughATypeAndAnOp = spec
  op p : Nat -> Boolean
  type T = | T (Nat | p)
  op bad (x : Nat) : Boolean = fa(t : T) case t of T y -> y ~= x
  def p x = bad x
endspec

ThroughALocalType = spec
  op bad : Boolean = let def p (x : Nat) : Boolean = ~(ex(y : (Nat | p)) y = x) in p 0
endspec

ThroughARestriction = spec
  op bad (n : Nat) : Boolean = case n of (m | bad m) -> false | _ -> true
endspec

ThroughData = spec
  type D = | D (D -> {n : Nat | n < 0})
  op w (d : D) : {n : Nat | n < 0} = case d of D f -> f d
  op bad : {n : Nat | n < 0} = w (D w)
  theorem absurd is bad = 1 && bad = 2
endspec

ThroughDataAlone = spec
  type Sink a = | Sink (a -> {n : Nat | false})
  type D = | D (Sink D)
  op w (d : D) : {n : Nat | false} = case d of D s -> (case s of Sink f -> f d)
  op bad : {n : Nat | false} = w (D (Sink w))
  theorem absurd is bad = 1 && 1 = 2
endspec

OutOfScope = spec
  op bad (x : Integer) : Integer =
    let same = fn (n : Integer) -> (n : {i : Integer | i = n}) in 10 div (same 1 - same x + 1)
endspec

NestedPredicate = spec
  type Small = {n : Integer | fa(m : {k : Nat | k < n}) m < 5}
  op small : Small
  op bad : Small = small + 100
endspec

Compared = spec
  op inv (n : PosNat) : Integer = 10 div n
  op total (n : Integer) : Integer = 10
  op bad : Boolean = (total = inv)
endspec

AfterObligations = spec
  import obligations spec op fine : Nat = 2 - 1 endspec
  op bad : Nat = 1 - 2
  theorem absurd is bad = 7
endspec

Disrespect = spec
  op alike (m : Nat, n : Nat) : Boolean = true
  type One = Nat / alike
  theorem absurd is ~(fa(f : One -> Nat) f (quotient[One] 0) = f (quotient[One] 1))
endspec

BigCharacter = spec
  theorem absurd is ord (Inbuilt.chr 300) = 7
endspec

NoEquivalence = spec
  op below (m : Nat, n : Nat) : Boolean = m < n
  type Q = Nat / below
  theorem absurd is quotient[Q] 0 ~= quotient[Q] 0
endspec

NoEquivalenceLater = spec
  type Q
  theorem absurd is fa(q : Q) q ~= q
  type Q = Nat / (fn (m, n) -> m < n)
endspec
