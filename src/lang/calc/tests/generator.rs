//! Random closed expressions, rich in nested generators, equalities and faults.

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Number,
    Truth,
    List,
    Set,
    Bag,
}

pub(super) struct Generator {
    random: fastrand::Rng,
    variables: usize,
}

/// Forms in which a capital letter stands for an expression of that kind, and `@` for generators whose
/// variables are in scope in the rest of the form.
fn forms(kind: Kind) -> &'static [&'static str] {
    match kind {
        Kind::Number => &[
            "(N + N)",
            "(N - N)",
            "(N * N)",
            "(N ÷ N)",
            "(N `mod` 3)",
            "(N ↑ N)",
            "(#L)",
            "(#S)",
            "(N # B)",
            "(if T then N else N)",
            "(Σ @ | T : N)",
            "(Σ @ | N == N ∧ T : N)",
            "(Σ @ | : N)",
            "(# @ | : N == N)",
            "(head L)",
            "(Σ @ | : (N - N) * N)",
            "(Σ @ | N == N ∧ N == N : N)",
            "(sum [ @ | T : N ])",
            "(sum [ p <- zip L L | : (# q <- [0, 1, 3] | : fst p < q + snd p) ])",
        ],
        Kind::Truth => &[
            "(N == N)",
            "(N == N)",
            "(N < N <= N)",
            "(T ∧ T)",
            "(T ∨ T)",
            "(¬T)",
            "(even N)",
            "(let f x = x == N in f N)",
            "(N ∈ L)",
            "(N ∈ S)",
            "(S ⊆ S)",
            "(B ⊆ B)",
            "(L < L)",
            "(∀ @ | T : T)",
            "(∃ @ | N == N : T)",
            "(≡ @ | T : T)",
        ],
        Kind::List => &[
            "[N, N, N]",
            "[0 .. (N ↓ 5)]",
            "(N <| L)",
            "(L ++ L)",
            "[ @ | T : N ]",
            "[ @ | T ∧ N == N : N ]",
            "(take 2 L)",
        ],
        Kind::Set => &[
            "{N, N}",
            "(S ∪ S)",
            "(S ∩ S)",
            "(S \\ S)",
            "{ @ | T : N }",
            "{ @ | N == N : N }",
            "(∪ @ | T : S)",
        ],
        Kind::Bag => &["{|N, N, N|}", "(B ∪ B)", "(B ∩ B)", "(B \\ B)", "{| @ | T : N |}"],
    }
}

impl Generator {
    pub fn new(seed: u64) -> Generator {
        Generator { random: fastrand::Rng::with_seed(seed), variables: 0 }
    }

    pub fn any(&mut self) -> String {
        let kind = [Kind::Number, Kind::Truth, Kind::List, Kind::Set, Kind::Bag][self.random.usize(..5)];
        self.expression(kind, 4)
    }

    fn leaf(&mut self, kind: Kind) -> String {
        match kind {
            Kind::Number if self.variables > 0 && self.random.u8(..5) > 0 => {
                format!("v{}", self.random.usize(..self.variables))
            }
            Kind::Number => self.random.u8(..4).to_string(),
            Kind::Truth => format!("({} <= {})", self.leaf(Kind::Number), self.leaf(Kind::Number)),
            Kind::List => ["[1, 2, 2, 0]", "[1 .. 4]", "(tail [1])"][self.random.usize(..3)].to_string(),
            Kind::Set => "{0, 2, 3}".to_string(),
            Kind::Bag => "{|1, 1, 3|}".to_string(),
        }
    }

    fn generators(&mut self, depth: usize) -> String {
        let mut parts = Vec::new();
        for _ in 0..[1, 1, 2, 2, 3][self.random.usize(..5)] {
            let (kind, depth) = (
                [Kind::List, Kind::List, Kind::Set, Kind::Bag][self.random.usize(..4)],
                self.random.usize(..=depth.min(1)),
            );
            let source = self.expression(kind, depth);
            parts.push(format!("v{} <- {source}", self.variables));
            self.variables += 1;
        }
        parts.join(", ")
    }

    fn expression(&mut self, kind: Kind, depth: usize) -> String {
        if depth == 0 || (self.variables > 0 && self.random.u8(..3) == 0) {
            return self.leaf(kind);
        }
        let (form, outer) = (forms(kind)[self.random.usize(..forms(kind).len())], self.variables);
        let part = |symbol: char| match symbol {
            'N' => self.expression(Kind::Number, depth - 1),
            'T' => self.expression(Kind::Truth, depth - 1),
            'L' => self.expression(Kind::List, depth - 1),
            'S' => self.expression(Kind::Set, depth - 1),
            'B' => self.expression(Kind::Bag, depth - 1),
            '@' => self.generators(depth - 1),
            other => other.to_string(),
        };
        let text = form.chars().map(part).collect();
        self.variables = outer;
        text
    }
}
