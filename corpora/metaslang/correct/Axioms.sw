% First-order theories. Nothing here is defined, so every proof is a choice among instances of axioms.

Sets = spec
  type Element
  type Set
  op has : Set * Element -> Boolean
  op empty : Set
  op single : Element -> Set
  op cup : Set * Set -> Set
  op cap : Set * Set -> Set
  op without : Set * Set -> Set
  op within : Set * Set -> Boolean
  op f : Element -> Element
  op image : Set -> Set
  op origin : Set -> Set
  axiom extension is fa(a, b) (fa(x) has (a, x) = has (b, x)) => a = b
  axiom empty is fa(x) ~(has (empty, x))
  axiom single is fa(x, y) has (single y, x) <=> x = y
  axiom cup is fa(a, b, x) has (cup (a, b), x) <=> has (a, x) || has (b, x)
  axiom cap is fa(a, b, x) has (cap (a, b), x) <=> has (a, x) && has (b, x)
  axiom without is fa(a, b, x) has (without (a, b), x) <=> has (a, x) && ~(has (b, x))
  axiom within is fa(a, b) within (a, b) <=> (fa(x) has (a, x) => has (b, x))
  axiom image is fa(a, y) has (image a, y) <=> (ex(x) has (a, x) && f x = y)
  axiom origin is fa(b, x) has (origin b, x) <=> has (b, f x)
  theorem antisymmetry is fa(a, b) within (a, b) && within (b, a) => a = b
  theorem distribution is fa(a, b, c) cap (a, cup (b, c)) = cup (cap (a, b), cap (a, c))
  theorem de_morgan is fa(a, b, c) without (a, cup (b, c)) = cap (without (a, b), without (a, c))
  theorem absorption is fa(a, b) within (a, b) <=> cup (a, b) = b
  theorem singles is fa(x, y) single x = single y => x = y
  theorem image_of_cup is fa(a, b) image (cup (a, b)) = cup (image a, image b)
  theorem image_of_cap is fa(a, b) within (image (cap (a, b)), cap (image a, image b))
  theorem adjunction is fa(a, b) within (image a, b) <=> within (a, origin b)
  theorem round_trip is fa(a) image (origin (image a)) = image a
  theorem inhabited is fa(a) a ~= empty => (ex(x) within (single x, a))
endspec

Galois = spec
  type A
  op le : A * A -> Boolean
  op meet : A * A -> A
  op join : A * A -> A
  op lower : A -> A
  op upper : A -> A
  axiom reflexive is fa(x) le (x, x)
  axiom transitive is fa(x, y, z) le (x, y) && le (y, z) => le (x, z)
  axiom antisymmetric is fa(x, y) le (x, y) && le (y, x) => x = y
  axiom meet is fa(x, y, z) le (z, meet (x, y)) <=> le (z, x) && le (z, y)
  axiom join is fa(x, y, z) le (join (x, y), z) <=> le (x, z) && le (y, z)
  axiom connection is fa(x, y) le (lower x, y) <=> le (x, upper y)
  theorem monotone is fa(x, y) le (x, y) => le (lower x, lower y)
  theorem semi_inverse is fa(x) lower (upper (lower x)) = lower x
  theorem keeps_joins is fa(x, y) lower (join (x, y)) = join (lower x, lower y)
  theorem keeps_meets is fa(x, y) upper (meet (x, y)) = meet (upper x, upper y)
  theorem associative is fa(x, y, z) meet (meet (x, y), z) = meet (x, meet (y, z))
  theorem half_distribution is fa(x, y, z) le (join (meet (x, y), meet (x, z)), meet (x, join (y, z)))
endspec

Relations = spec
  type Point
  type Relation
  op holds : Relation * Point * Point -> Boolean
  op after : Relation * Relation -> Relation
  op converse : Relation -> Relation
  op below : Relation * Relation -> Boolean
  op functional : Relation -> Boolean
  op symmetric : Relation -> Boolean
  op transitive : Relation -> Boolean
  axiom after is fa(r, s, x, z) holds (after (r, s), x, z) <=> (ex(y) holds (r, x, y) && holds (s, y, z))
  axiom converse is fa(r, x, y) holds (converse r, x, y) <=> holds (r, y, x)
  axiom below is fa(r, s) below (r, s) <=> (fa(x, y) holds (r, x, y) => holds (s, x, y))
  axiom functional is fa(r) functional r <=> (fa(x, y, z) holds (r, x, y) && holds (r, x, z) => y = z)
  axiom symmetric is fa(r) symmetric r <=> below (converse r, r)
  axiom transitive is fa(r) transitive r <=> below (after (r, r), r)
  theorem contravariance is fa(r, s) below (converse (after (r, s)), after (converse s, converse r))
  theorem associative is fa(r, s, t) below (after (after (r, s), t), after (r, after (s, t)))
  theorem functions is fa(r, s) functional r && functional s => functional (after (r, s))
  theorem kernel is fa(r) symmetric (after (r, converse r))
  theorem kernel_of_a_function is fa(r) functional r => transitive (after (r, converse r))
  theorem partial_equivalence is fa(r, x, y) symmetric r && transitive r && holds (r, x, y) => holds (r, x, x)
endspec

Queues = spec
  type Item
  type Queue
  op none : Queue
  op add : Queue * Item -> Queue
  op next : Queue -> Item
  op others : Queue -> Queue
  op count : Queue -> Nat
  op waits : Item * Queue -> Boolean
  op earlier : Item * Item -> Boolean
  axiom count_none is fa(q) count q = 0 <=> q = none
  axiom count_add is fa(q, x) count (add (q, x)) = count q + 1
  axiom waits_none is fa(x) ~(waits (x, none))
  axiom waits_add is fa(q, x, y) waits (y, add (q, x)) <=> y = x || waits (y, q)
  axiom parts is fa(q) q ~= none => q = add (others q, next q)
  axiom next_is_first is fa(q, x) waits (x, q) => ~(earlier (x, next q))
  axiom total is fa(x, y) earlier (x, y) || earlier (y, x) || x = y
  theorem someone is fa(q) count q >= 1 => (ex(x) waits (x, q))
  theorem alone is fa(q, x, y) count q = 1 && waits (x, q) && waits (y, q) => x = y
  theorem two is fa(q, x, y, z) count q = 2 && waits (x, q) && waits (y, q) && waits (z, q) => x = y || y = z || x = z
  theorem the_first is fa(q, x) waits (x, q) && (fa(y) waits (y, q) => ~(earlier (y, x))) => x = next q
endspec
