% Each construct of Metaslang that becomes code.
spec
  type Tree a = | Leaf | Node Tree a * a * Tree a
  type Point = {x : Integer, y : Integer}

  op [a] insertBy (below? : a * a -> Boolean) (new : a, tree : Tree a) : Tree a =
    case tree of
      | Leaf -> Node (Leaf, new, Leaf)
      | Node (left, here, right) ->
          if below? (new, here) then Node (insertBy below? (new, left), here, right)
          else Node (left, here, insertBy below? (new, right))

  op treeOf (numbers : List Integer) : Tree Integer = foldl (insertBy (<)) Leaf numbers

  op wordsOf (a : String, b : String) : Tree String = foldl (insertBy (<)) Leaf [a, b, a ^ b]

  op divided (a : Integer, b : Integer) : Option (Integer * Integer) =
    if b = 0 then None else Some (a div b, a rem b)

  op moved (a : Integer, b : Integer) : Point * Point =
    let start = {x = a, y = b} in (start, start << {y = a * b})

  op shifted (gap : Integer) (numbers : List Integer) : List Integer =
    let twice = fn (step : Integer -> Integer) -> step o step in
    map (twice (fn (n : Integer) -> n + gap)) numbers

  op total (n : Integer, sofar : Integer) : Integer = if n <= 0 then sofar else total (n - 1, sofar + n)

  op parity (n : Integer) : Boolean =
    let def even? (k : Integer) : Boolean = k <= 0 || odd? (k - 1)
        def odd? (k : Integer) : Boolean = k > 0 && even? (k - 1)
    in even? n

  op shout (text : String) : String * Nat * List Char =
    (String.map toUpperCase text ^ Integer.toString (-(length text)), length text, rev (explode text))

  op awkward : String * Char = ("\"); system(\"x\"); // */ ??/ \\u000a |# ~a %s\n\x00\xe9", #\s)

  op <*> infixl 20 : Integer * Integer -> Integer
  def <*> (a, b) = a * (b + 1) - a * b + b

  op classify (numbers : List Integer) : Integer =
    case numbers of
      | a :: b :: _ | (let d = a - b in d * d > 4) -> 1
      | a :: b :: c :: _ | a + b = c -> a * b * c + a * b + b * c + 2
      | a :: b :: c :: d :: _ | a + b = c + d -> a * b * c * d + 3
      | [a, b] | a < b -> b - a
      | _ :: rest -> classify rest
      | [] -> 0
endspec
