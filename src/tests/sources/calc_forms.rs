//! The forms of random Calculational text.
//!
//! `$N` stands for an expression of the kind `N`, and `$N1` for the same one wherever it recurs in its form.
//! `?N` is a new variable, which hides any other of its name and is in scope from the next `~` up to a `&`
//! or the end of the form.

/// The expressions of one type.
pub(super) struct Kind {
    pub letter: char,
    pub signature: &'static str,
    pub variables: &'static [&'static str],
    pub values: &'static [&'static str],
    pub forms: &'static [&'static str],
}

#[rustfmt::skip]
pub(super) const KINDS: &[Kind] = &[
    Kind {
        letter: 'N', signature: "Int", variables: &["a", "b", "n"], values: &["0", "0", "1", "2", "3", "(-1)", "(-2)"],
        forms: &[
            "($N + $N)", "($N - $N)", "($N * $N)", "($N1 - $N1)", "(0 * $N)", "($N + 0)", "(-$N)", "($N ÷ $N)",
            "($N `mod` 2)", "($N `mod` $N)", "(quot $N 2)", "($N ^ 2)", "(2 ^ ($N ↓ 3))", "(gcd $N $N)", "(abs $N)",
            "($N ↑ $N)", "(min $N $N)", "($N1 ↑ (-$N1))", "(if $P then $N else $N)", "(#$P)", "$W", "$W", "($F $N)",
            "(#$L)", "(#$S)", "($N # $B)", "(head $L)", "(last $L)", "($L !! $N)", "(sum $L)", "(maximum $L)",
            "(Σ ?N <- $L ~| $P : $N)", "(Σ ?N <- [$N .. $N ↓ 4] ~| $P : $N)", "(Π ?N <- $S ~| : $N)",
            "(Σ k <- [0 .. $N1 ↓ 4] | 2 * k < $N1 ∧ $N1 > 0 : $F k)", "(Σ k <- [0 .. n] | k * k <= n : $F k)",
            "(# ?N <- $B, ?N <- $L ~| : $P)", "(Σ ?N <- [0 .. 2], ?N <- [$N ↑ 0 .. 3] ~| : $N)",
            "(foldr (\\?N ?N ~-> $N&) 0 $L)", "(foldr (↑) (-∞) $L)", "(let ?N = $N ~in $N)", "((\\?N ~-> $N&) $N)",
            "(fst $U)", "(case $U of (k, _) -> k + $N)", "(case $M of Nothing -> $N; Just k -> k + $N)",
            "(case $L of k : _ -> k)", "(fromMaybe $N $M)", "(floor $Q)", "(ord $C)", "(head $E)", "(#$Y)",
            "(plain $N $N)", "(onList $L)", "(count $N)", "(down $N)", "(greatest $L)", "(total $T)", "(size1 $R)",
            "(first $Z)", "(weight $R)", "($N <@> $N)", "(listArray (0, 1) [$N, $N] ! $N)", "(error \"no\" + $N)",
            "(let go k = if k <= 0 then $N else go (k - 1) + 1 in go ($N ↓ 3))",
            "(getValue $I)", "(rem $N $N)", "(seq $N $N)", "(sum [ k * j | k <- $L, let j = $N, j > k ])", "(#(∩ k <- $L | : $S))",
            "(↑ k <- [0 .. 2], j <- [0 .. k] | k + j < $N : $F j)", "(Σ k <- [$N ↑ (-1) .. 3], j <- [0 .. 3] | j < k : k - j)",
            "(Σ k <- [1 .. 3] | $W1 + k > $W1 : k)", "(Σ k <- [0 .. 2] | : $N1 + k - $N1)",
            "(Σ abs <- $L | : abs ↑ (-abs))", "(Σ fst <- $L, (k, _) <- [$U] | : fst + k)",
        ],
    },
    Kind {
        letter: 'W', signature: "Int", variables: &[], values: &["∞", "(-∞)"],
        forms: &[
            "(↑ ?N <- $L ~| : $N)", "(↓ ?N <- $L ~| $P : $N)", "(↑ ?N <- [0 .. $N ↓ 3] ~| : $N)",
            "(↓ ?N <- $S ~| : $N)", "(greatest $L)", "(best $L)",
        ],
    },
    Kind {
        letter: 'P', signature: "Bool", variables: &["p"], values: &["True", "False"],
        forms: &[
            "($N == $N)", "($N /= $N)", "($N < $N)", "($N <= $N < $N)", "($P ∧ $P)", "($P ∨ $P)", "($P ⇒ $P)",
            "($P ≡ $P)", "(¬$P)", "($P ∧ True)", "($P1 ∨ ¬$P1)", "(even $N)", "(odd $N)", "($N `mod` 2 == 1)",
            "($N ∈ $L)", "($N ∈ $S)", "($S ⊆ $S)", "($B ⊆ $B)", "($L == $L)", "($L < $L)", "(null $L)", "($G $N)",
            "(∀ ?N <- $L ~| $P : $P)", "(∃ ?N <- $S ~| : $P)", "(∃ ?N <- [$N .. 3] ~| : $P)", "(≡ ?N <- $L ~| : $P)",
            "(all $G $L)", "($D == $D)", "($D <= $D)", "($Y == $Y)", "($Y <= $Y)", "(elem $D $Y)", "($D ∈ $V)",
            "($U == $U)", "($R == $R)", "($M <= $M)", "($T == $T)", "($Q < $Q)", "($C < $C)", "(Just $D == Just $D)",
            "($N1 /= 0 ∧ 6 ÷ $N1 > $N)", "($L1 == [] ∨ head $L1 > $N)", "(holds $N $L)",
            "(∃ k <- [$N .. ] | : k > 3)", "(∀ k <- [$N .. ] | : k < 3)", "($I < $I)", "($S ⊂ $S)", "($L ⊆ $L)",
            "(∀ k <- [0 .. 2], j <- [k .. 2] | $G j : k + $N <= j)", "($P <= $P)", "(isPrefixOf $L $E)",
        ],
    },
    Kind {
        letter: 'L', signature: "[Int]", variables: &["xs", "ys"], values: &["[]", "[]", "[0]", "[1, 2]", "[2, 0, -1, 2]"],
        forms: &[
            "[$N]", "[$N, $N]", "[$N ↑ (-1) .. $N ↓ 3]", "[0, 2 .. $N ↓ 5]", "($N <| $L)", "($L ++ $L)", "($L ++ [])",
            "[ ?N <- $L ~| $P : $N ]", "[ k + $N | k <- $L, k > $N ]", "(map $F $L)", "(filter $G $L)", "(tail $L)",
            "(reverse $L)", "(reverse (reverse $L))", "(take $N $L)", "(drop $N $L)", "(snd (splitAt $N $L))",
            "(nub $L)", "(sort $L)", "($L ∪ $L)", "($L \\ $L)", "(∪ ?N <- $L ~| : $L)", "(∪ ?N <- [$N] ~| : $L)",
            "(toList $S)", "(if $P then $L else $L)", "(take ($N ↓ 3) $E)", "(zipWith (+) $L $E)", "(upTo $N)",
            "(flat $T)", "(replicate ($N ↓ 2) $N)", "[ k | Just k <- [$M, $M] ]",
        ],
    },
    Kind {
        letter: 'E', signature: "[Int]", variables: &[], values: &["[1 .. ]", "(repeat 0)"],
        forms: &[
            "[$N .. ]", "(repeat $N)", "(iterate (+ 1) $N)", "(cycle [$N, 1])", "(from $N)", "(map $F $E)",
            "($L ++ $E)", "($E ++ $L)", "(tail $E)", "(let ones = 1 <| ones in ones)", "(upTo (-1))",
        ],
    },
    Kind {
        letter: 'S', signature: "Set Int", variables: &["s", "t"], values: &["{}", "{0}", "{1, 2}", "{0, 2, 3}"],
        forms: &[
            "{$N}", "{$N, $N}", "($S ∪ $S)", "($S ∩ $S)", "($S \\ $S)", "($S1 \\ $S1)", "{ ?N <- $L ~| $P : $N }",
            "{ ?N <- $S ~| $P }", "(∪ ?N <- $L ~| : $S)", "{0 .. $N ↓ 3}",
        ],
    },
    Kind {
        letter: 'B', signature: "MultiSet Int", variables: &["u"], values: &["{||}", "{|1, 1|}", "{|0, 1, 2|}"],
        forms: &["{|$N, $N|}", "($B ∪ $B)", "($B ∩ $B)", "($B \\ $B)", "(($B ∪ $B1) \\ $B1)", "{| ?N <- $L ~| $P : $N |}"],
    },
    Kind {
        letter: 'D', signature: "Double", variables: &["x", "y"], values: &["0.0", "(-0.0)", "(-0.0)", "0.0", "1.5", "(0 / 0.0)"],
        forms: &[
            "(1 / $D)", "(1 / $D)", "($D + $D)", "($D * $D)", "(-$D)", "($D1 - $D1)", "(max $D $D)", "(head $Y)",
            "(sum $Y)", "(maximum $Y)", "(snd $U)", "(price $R)", "(fromInteger $N :: Double)", "(Set.findMin $V)",
            "(if $P then $D else $D)", "(Σ ?D <- $V ~| : 1 / $D)",
        ],
    },
    Kind {
        letter: 'Y', signature: "[Double]", variables: &["ds", "es"], values: &["[0.0]", "[-0.0]", "[0.0, -0.0]", "[0 / 0.0, 1]"],
        forms: &[
            "[$D]", "[$D, $D]", "($Y ++ $Y)", "(map (1 /) $Y)", "(nub $Y)", "(sort $Y)", "(toList $V)", "(reverse $Y)",
            "[ ?D <- $Y ~| $P : $D ]", "(max $Y $Y)", "($Y ∩ $Y)", "($Y \\ $Y)",
        ],
    },
    Kind {
        letter: 'V', signature: "Set Double", variables: &["v"], values: &["{0.0}", "{-0.0}", "{1.5, 0 / 0}"],
        forms: &["{$D}", "{$D, $D}", "($V ∪ $V)", "($V ∩ $V)", "(Set.fromList $Y)"],
    },
    Kind {
        letter: 'Q', signature: "Rational", variables: &["q"], values: &["(0 % 1)", "(1 % 2)", "((-3) % 2)"],
        forms: &["($N % $N)", "($Q + $Q)", "($Q * $Q)", "($Q / $Q)", "($Q1 - $Q1)", "(fromInteger $N + 0 * $Q)", "(abs $Q)"],
    },
    Kind {
        letter: 'C', signature: "Char", variables: &["c"], values: &["'a'", "'b'", "'\\0'"],
        forms: &["(max $C $C)", "(chr $N)", "(head (show $N))", "(if $P then $C else $C)"],
    },
    Kind {
        letter: 'U', signature: "(Int, Double)", variables: &["w"], values: &["(0, 0.0)", "(0, -0.0)", "(1, 1.5)"],
        forms: &["($N, $D)", "(min $U $U)", "(if $P then $U else $U)"],
    },
    Kind {
        letter: 'M', signature: "Maybe Int", variables: &["m"], values: &["Nothing", "(Just 0)", "(Just 2)"],
        forms: &["(Just $N)", "(listToMaybe $L)", "(find $G $L)", "(elemIndex $N $L)", "(fmap $F $M)"],
    },
    Kind {
        letter: 'I', signature: "Infty Int", variables: &["i"], values: &["NegInfty", "(Value 1)", "PosInfty"],
        forms: &["(Value $N)", "(↑ ?N <- $L ~| $P : Value $N)", "(↓ ?N <- $S ~| : $I)", "($I ↑ $I)"],
    },
    Kind {
        letter: 'R', signature: "Item", variables: &["r"], values: &["(Item 0 0.0)", "(Item 0 (-0.0))", "(Item 2 1.5)"],
        forms: &["(Item $N $D)", "($R { weight = $N })"],
    },
    Kind {
        letter: 'T', signature: "Tree", variables: &["tree"], values: &["Tip", "(Node Tip 1 Tip)", "(Node (Node Tip 0 Tip) 2 Tip)"],
        forms: &["(Node $T $N $T)", "(mirror $T)", "(if $P then $T else $T)"],
    },
    Kind {
        letter: 'Z', signature: "Stream", variables: &["z"], values: &["(counting 0)", "(counting 2)"],
        forms: &["(More $N $Z)", "(counting $N)", "(case $Z of More _ rest -> rest)"],
    },
    Kind {
        letter: 'F', signature: "Int -> Int", variables: &["f"], values: &["(\\k -> k + 1)", "(\\k -> 0)", "(\\k -> 2 - k * k)"],
        forms: &["(\\?N ~-> $N)", "(+ $N)", "($F . $F)", "(plain $N)", "(const $N)", "(6 ÷)", "(if $P then $F else $F)"],
    },
    Kind {
        letter: 'G', signature: "Int -> Bool", variables: &["g"], values: &["(\\k -> k > 0)", "(\\k -> k /= 2)"],
        forms: &["(\\?N ~-> $P)", "(< $N)", "(not . $G)", "($G . $F)"],
    },
];

/// Claims that hold of ordinary values, which an infinite, endless or signed one may break.
#[rustfmt::skip]
pub(super) const CLAIMS: &[&str] = &[
    "$P", "$P ⇒ $P", "$P1 ∧ $P ⇒ $P1 ∨ $P", "$N1 + 1 > $N1", "$W1 + 1 > $W1", "$N1 + $N2 - $N2 == $N1", "$N < ∞",
    "$N1 ↑ $N >= $N1", "abs $N >= 0", "2 * $N1 == $N1 + $N1", "$N1 < $N2 ⇒ $N1 + 1 <= $N2", "$F1 $W1 + 1 > $F1 $W1",
    "$N1 == $N2 ⇒ $F1 $N1 == $F1 $N2", "fst ($W1, 0) + 1 > head [$W1]", "sum [$W1, 1] > $W1", "$N1 ∈ $L1 ⇒ $N1 <= best $L1",
    "$L1 /= [] ⇒ best $L1 + 1 > best $L1", "#$L >= 0", "sum ($L1 ++ $L2) == sum $L2 + sum $L1",
    "reverse (reverse $L1) == $L1", "#(map $F $L1) == #$L1", "$N1 ∈ $L ++ [$N1]", "$L1 ++ [$N] /= $L1",
    "head (reverse ($E ++ [$N1])) == $N1", "$N <| $E1 /= $E1", "#(take 2 $E) <= 2", "#$E >= 0", "#(zip $L1 $E) <= #$L1",
    "$N1 >= 0 ⇒ #(upTo $N1) == $N1", "(∪ k <- [$N] | : $L1) == $L1", "$S1 ∩ $S ⊆ $S1", "#($B1 ∪ $B2) == #$B1 + #$B2",
    "$D1 == $D1", "$Y1 == $Y1", "[$D1] == [$D2] ⇒ [1 / $D1] == [1 / $D2]", "$Y1 == $Y2 ⇒ map (1 /) $Y1 == map (1 /) $Y2",
    "$U1 == $U2 ⇒ fst $U1 == fst $U2", "$U1 == $U2 ⇒ [1 / snd $U1] == [1 / snd $U2]", "elem $D1 ($D1 <| $Y)",
    "$R1 == $R2 ⇒ [1 / price $R1] == [1 / price $R2]", "elem $D1 $Y1 ⇒ elem (1 / $D1) (map (1 /) $Y1)",
    "map (1 /) (toList ($V1 ∪ $V2)) == map (1 /) (toList ($V2 ∪ $V1))", "$D1 ∈ {$D2} ⇒ [1 / $D1] == [1 / $D2]",
    "#(nub [$D1, $D1]) == 1", "[$D1] <= [$D2] ∨ [$D2] <= [$D1]", "$C >= '\\0'", "mirror (mirror $T1) == $T1",
    "Node $T1 $N $T /= $T1", "first $Z == $N", "$Q1 + 1 > $Q1", "$I1 ↑ $I >= $I1", "$N == $N", "$L == $L", "$S ⊆ $S", "$Y == $Y",
    "(Σ k <- [0 .. 1] | : $W1) == 2 * $W1", "(Σ k <- $L1 | : $N1 + 1) == (Σ k <- $L1 | : $N1) + #$L1",
];

/// A file has those of these that its expressions name.
#[rustfmt::skip]
pub(super) const DEFINITIONS: &[(&str, &str)] = &[
    ("plain", "plain :: Int -> Int -> Int\nplain ?N ?N ~= $N"),
    ("onList", "onList :: [Int] -> Int\nonList [] = $N\nonList (?N : rest) ~= $N + onList rest"),
    ("holds", "holds :: Int -> [Int] -> Bool\nholds ?N ?L ~\n  | $P = $P\n  | $P = True"),
    ("count", "count :: Int -> Int\ncount k = if k <= 0 ∨ k > 4 then $N else count (k - 1) + $N"),
    ("down", "down :: Int -> Int\ndown k | k == 0 = 0\n       | 0 < k < 9 = down (k - 1) + 1"),
    ("best", "best :: [Int] -> Int\nbest ks = (↑ k <- ks | : k)"),
    ("greatest", "greatest :: [Int] -> Int\ngreatest [] = -∞\ngreatest (k : ks) = k ↑ greatest ks"),
    ("from", "from :: Int -> [Int]\nfrom k = k <| from (k + 1)"),
    ("upTo", "upTo :: Int -> [Int]\nupTo k = if k == 0 then [] else k <| upTo (k - 1)"),
    ("total", "total Tip = 0\ntotal (Node left ?N right) ~= total left + $N + total right"),
    ("flat", "flat Tip = []\nflat (Node left k right) = flat left ++ [k] ++ flat right"),
    ("mirror", "mirror Tip = Tip\nmirror (Node left k right) = Node (mirror right) k (mirror left)"),
    ("size1", "size1 (Item k 0) = k\nsize1 _ = 1"),
    ("first", "first (More k _) = k"),
    ("counting", "counting k = More k (counting (k + 1))"),
    ("<@>", "(<@>) :: Int -> Int -> Int\n?N <@> ?N ~= $N"),
];

pub(super) const TYPES: &str = "data Tree = Tip | Node Tree Int Tree
data Item = Item { weight :: Int, price :: Double }
data Stream = More Int Stream";

/// Definitions that hide a name of the library, and mean something else.
#[rustfmt::skip]
pub(super) const HIDERS: &[&str] = &[
    "abs k = k", "odd k = k > (0 :: Int)", "even k = k < (0 :: Int)", "gcd j k = j + k", "mod j k = j - k",
    "fst (k, _) = k + 1", "head ks = last ks", "tail ks = init ks", "reverse ks = ks ++ []", "take k ks = [ j <- ks | k > 0 ]",
    "drop k ks = ks ++ []", "max j _ = j", "not k = k ∧ True", "integers = [0]", "error _ = 7", "zip _ _ = []",
    "euclideanDiv j k = j + k", "j ↑ k = j ↓ k", "j ∉ ks = j ∈ ks", "fromInteger _ = 1", "ord _ = 1",
];
