% Each unit asks for something that reads like what it is given, and means something else. Model-labelled.

DomainInAxiom = morphism
  spec axiom one_to_one is injective? (fn (i : Integer) -> abs i) endspec ->
  spec axiom one_to_one is injective? (fn (i : Nat) -> abs i) endspec {}

DomainInDefinition = morphism
  spec op holds : Boolean = injective? (fn (i : Integer) -> abs i) endspec ->
  spec op holds : Boolean = injective? (fn (i : Nat) -> abs i) endspec {}

DomainInEquation = morphism
  spec axiom idle is (fn (i : Integer) -> abs i) = (fn i -> i) endspec ->
  spec axiom idle is (fn (i : Nat) -> abs i) = (fn i -> i) endspec {}

Instance = morphism
  spec op [a] tidy? : List a -> Boolean axiom bare is tidy? ([] : List Char) endspec ->
  spec op [a] tidy? : List a -> Boolean axiom bare is tidy? ([] : List Nat) endspec {}

OpOrVariable = morphism
  spec op v0 : Nat axiom only is fa(n : Nat) n = v0 endspec ->
  spec op v0 : Nat axiom only is fa(n : Nat) n = n endspec {}

OpOrConstructor = morphism
  spec type Side = | Port | Starboard op lee : Side axiom known is lee = Port endspec ->
  spec type Side = | Port | Starboard op lee : Side op Port : Side axiom known is lee = Port endspec {}

Shadowed = spec
  op narrow (limit : Nat) : Nat -> Nat = fn k ->
    if k < limit then (let small = (k : {n : Nat | n < limit}) in let limit = 1 in (small : {n : Nat | n < limit}))
    else 0
endspec

Onto = spec
  op restrict (f : ((Integer -> Integer) | surjective?)) : ((Nat -> Integer) | surjective?) = f
endspec
