//! Fourier–Motzkin elimination over the integers, with rounding and exact treatment of equations.

use crate::trusted::arith::Inequality;
use crate::trusted::kernel::Combination;
use crate::trusted::term::{Int, Map, number};

/// Elimination can square the number of inequalities at each unknown.
const MAX_ROWS: usize = 4_000;
const MAX_STEPS: usize = 4 * MAX_ROWS;
const WORK_OF_A_COMBINATION: usize = 4;
/// Each attempt at an integer solution picks its values from a range four times as wide as the one before.
const ATTEMPTS_AT_A_SOLUTION: u64 = 6;

pub(super) enum Feasibility {
    /// Values for the unknowns of the inequalities.
    Solution(Vec<(usize, Int)>),
    /// The places of the inequalities that contradict one another, and the Farkas combinations that show it.
    Contradiction(Vec<usize>, Vec<Combination>),
    /// There is a rational solution but no integer one was found. Deciding this inequality makes progress.
    Branch(Inequality),
    TooLarge,
}

type Form = Vec<(usize, Int)>;

struct Row {
    inequality: Inequality,
    /// The place of a premise, or past those of a combination.
    origin: usize,
}

enum Undo {
    Eliminated(usize, Vec<Row>),
    /// The old unknown is the new one less this form. Such a change keeps all common factors, so
    /// combinations found after it hold before it too.
    Changed(usize, Form),
}

struct System<'a> {
    premises: &'a [&'a Inequality],
    rows: Map<Form, (Int, usize)>,
    /// Forms that were seen to be bounded from both sides by one value.
    equations: Vec<Form>,
    combinations: Vec<Combination>,
    undo: Vec<Undo>,
}

/// `preferred` holds a value for every unknown, which a solution keeps where it can. `work` counts the
/// inequalities handled.
pub(super) fn solve(premises: &[&Inequality], preferred: &[Int], work: &mut usize) -> Feasibility {
    let mut system = System {
        premises,
        rows: Map::default(),
        equations: Vec::new(),
        combinations: Vec::new(),
        undo: Vec::new(),
    };
    let mut rows = (0..premises.len()).map(|origin| Row { inequality: premises[origin].clone(), origin });
    let mut outcome = rows.try_for_each(|row| system.insert(row));
    while outcome.is_ok() && !system.rows.is_empty() {
        *work += system.rows.len();
        if system.combinations.len() + system.undo.len() > MAX_STEPS || system.rows.len() > MAX_ROWS {
            return Feasibility::TooLarge;
        }
        outcome = system.step(preferred.len());
    }
    *work += system.combinations.len() * WORK_OF_A_COMBINATION;
    match outcome {
        Err(None) => Feasibility::TooLarge,
        Err(Some(origin)) => system.contradiction(origin),
        Ok(()) => {
            let mut attempts = (0..ATTEMPTS_AT_A_SOLUTION).map(|attempt| system.solution(preferred, attempt));
            let first = attempts.next().expect("there are attempts");
            match first.or_else(|origin| attempts.find_map(Result::ok).ok_or(origin)) {
                Ok(values) => Feasibility::Solution(values),
                Err(origin) => {
                    let tight = system.original(origin);
                    Feasibility::Branch(Inequality { bound: tight.bound - Int::ONE, ..tight })
                }
            }
        }
    }
}

fn opposite(form: &Form) -> Form {
    form.iter().map(|(unknown, coefficient)| (*unknown, -coefficient)).collect()
}

fn is_unit(coefficient: &Int) -> bool {
    coefficient.is_one() || *coefficient == Int::NEG_ONE
}

/// The origin of an absurd inequality, or `None` if there are too many to go on.
type Progress = Result<(), Option<usize>>;

impl System<'_> {
    fn origin_of(&mut self, combination: Combination) -> usize {
        self.combinations.push(combination);
        self.premises.len() + self.combinations.len() - 1
    }

    fn insert(&mut self, Row { inequality, origin }: Row) -> Progress {
        if inequality.summands.is_empty() {
            return if inequality.is_absurd() { Err(Some(origin)) } else { Ok(()) };
        }
        let Inequality { summands, bound } = inequality;
        if self.rows.get(&summands).is_some_and(|(known, _)| *known <= bound) {
            return Ok(());
        }
        if let Some((other_bound, other)) = self.rows.get(&opposite(&summands)) {
            let slack = other_bound + &bound;
            if number::is_negative(&slack) {
                return Err(Some(self.origin_of([(origin, Int::ONE), (*other, Int::ONE)])));
            }
            if slack.is_zero() {
                self.equations.push(summands.clone());
            }
        }
        self.rows.insert(summands, (bound, origin));
        Ok(())
    }

    fn take(&mut self, unknown: usize) -> Vec<Row> {
        let mut taken = Vec::new();
        for place in (0..self.rows.len()).rev() {
            if self
                .rows
                .get_index(place)
                .is_some_and(|(form, _)| form.iter().any(|(other, _)| *other == unknown))
                && let Some((summands, (bound, origin))) = self.rows.swap_remove_index(place)
            {
                taken.push(Row { inequality: Inequality { summands, bound }, origin });
            }
        }
        taken
    }

    fn step(&mut self, unknowns: usize) -> Progress {
        while let Some(equation) = self.equations.pop() {
            if !self.rows.contains_key(&equation) {
                continue;
            }
            let (unknown, coefficient) =
                equation.iter().rev().min_by_key(|(_, c)| number::magnitude(c)).expect("a form has summands");
            return if is_unit(coefficient) {
                self.eliminate(*unknown, Some(&equation))
            } else {
                self.change(*unknown, &equation)
            };
        }
        // For each unknown and side: how many bounds it has, and whether any has a coefficient above 1.
        let mut census = vec![[(0, false); 2]; unknowns];
        for (unknown, coefficient) in self.rows.keys().flatten() {
            let (count, is_inexact) = &mut census[*unknown][usize::from(number::is_negative(coefficient))];
            *count += 1;
            *is_inexact |= !is_unit(coefficient);
        }
        let cost = |[(upper, a), (lower, b)]: [(isize, bool); 2]| (a && b, upper * lower - upper - lower);
        let present = (0..unknowns).rev().filter(|unknown| census[*unknown][0].0 + census[*unknown][1].0 > 0);
        let unknown = present.min_by_key(|unknown| cost(census[*unknown])).expect("a row has an unknown");
        if cost(census[unknown]).1 > MAX_ROWS as isize { Err(None) } else { self.eliminate(unknown, None) }
    }

    /// With an equation, only its two halves need be combined with the other bounds.
    fn eliminate(&mut self, unknown: usize, equation: Option<&Form>) -> Progress {
        let rows = self.take(unknown);
        let halves = equation.map(|form| [form.clone(), opposite(form)]);
        let is_pivot =
            |row: &Row| halves.as_ref().is_none_or(|halves| halves.contains(&row.inequality.summands));
        let weighted =
            rows.iter().filter_map(|row| Some((row, row.inequality.coefficient(unknown)?, is_pivot(row))));
        let (lower, upper): (Vec<_>, Vec<_>) =
            weighted.partition(|(_, coefficient, _)| number::is_negative(coefficient));
        for (above, a, is_upper_pivot) in &upper {
            for (below, b, _) in
                lower.iter().filter(|(.., is_lower_pivot)| *is_upper_pivot || *is_lower_pivot)
            {
                let weight = -*b;
                let other_weight = (*a).clone();
                let inequality = above.inequality.combined(&weight, &below.inequality, &other_weight);
                let origin = self.origin_of([(above.origin, weight), (below.origin, other_weight)]);
                self.insert(Row { inequality, origin })?;
            }
        }
        self.undo.push(Undo::Eliminated(unknown, rows));
        Ok(())
    }

    /// One step of Euclid's algorithm on the coefficients of an equation.
    fn change(&mut self, unknown: usize, equation: &Form) -> Progress {
        let divisor = &equation.iter().find(|(other, _)| *other == unknown).expect("it is the equation's").1;
        let others = equation.iter().filter(|(other, _)| *other != unknown);
        let shift: Form =
            others.map(|(other, coefficient)| (*other, number::quotient(coefficient, divisor))).collect();
        let shift_row = Inequality { summands: shift.clone(), bound: Int::ZERO };
        for Row { inequality, origin } in self.take(unknown) {
            let weight = -inequality.coefficient(unknown).expect("the row was taken for it");
            self.insert(Row { inequality: inequality.combined(&Int::ONE, &shift_row, &weight), origin })?;
        }
        // Euclid's algorithm ends only if it stays with one equation.
        let halves = Inequality { summands: equation.clone(), bound: Int::ZERO };
        self.equations.push(halves.combined(&Int::ONE, &shift_row, &-divisor).summands);
        self.undo.push(Undo::Changed(unknown, shift));
        Ok(())
    }

    /// The error is the origin of a bound that leaves no integer. Later attempts aim at other values.
    fn solution(&self, preferred: &[Int], attempt: u64) -> Result<Vec<(usize, Int)>, usize> {
        let mut values = preferred.to_vec();
        let mut random = fastrand::Rng::with_seed(attempt);
        let value_of = |form: &Form, skipped: usize, values: &[Int]| -> Int {
            form.iter().filter(|(other, _)| *other != skipped).map(|(other, c)| c * &values[*other]).sum()
        };
        for undo in self.undo.iter().rev() {
            let (unknown, rows) = match undo {
                Undo::Changed(unknown, shift) => {
                    values[*unknown] = &values[*unknown] - value_of(shift, *unknown, &values);
                    continue;
                }
                Undo::Eliminated(unknown, rows) => (*unknown, rows),
            };
            let [mut low, mut high]: [Option<(Int, &Row)>; 2] = [None, None];
            for row in rows {
                let room = &row.inequality.bound - value_of(&row.inequality.summands, unknown, &values);
                let coefficient = row.inequality.coefficient(unknown).expect("the row was taken for it");
                let limit = number::quotient(&room, &number::magnitude(coefficient));
                let side = if number::is_negative(coefficient) { &mut low } else { &mut high };
                if side.as_ref().is_none_or(|(known, _)| limit < *known) {
                    *side = Some((limit, row));
                }
            }
            let low = low.map(|(limit, row)| (-limit, row));
            if let (Some((least, below)), Some((most, above))) = (&low, &high)
                && least > most
            {
                let steepness = |row: &&&Row| row.inequality.coefficient(unknown).map(number::magnitude);
                return Err([below, above].into_iter().min_by_key(steepness).expect("there are two").origin);
            }
            let spread = (1 << (2 * attempt)) - 1;
            let mut value = preferred[unknown].clone();
            if let Some((least, _)) = low {
                value = value.max(least + Int::from(random.i64(0..=spread)));
            }
            if let Some((most, _)) = high {
                value = value.min(most);
            }
            values[unknown] = value;
        }
        Ok(values.into_iter().enumerate().filter(|(unknown, value)| *value != preferred[*unknown]).collect())
    }

    /// The origins on which this one rests, itself included, in order.
    fn ancestry(&self, origin: usize) -> Vec<usize> {
        let mut is_needed = vec![false; origin + 1];
        is_needed[origin] = true;
        for later in (self.premises.len()..=origin).rev() {
            if is_needed[later] {
                for (earlier, _) in &self.combinations[later - self.premises.len()] {
                    is_needed[*earlier] = true;
                }
            }
        }
        (0..=origin).filter(|place| is_needed[*place]).collect()
    }

    fn trimmed(&self, origin: usize) -> (Vec<usize>, Vec<Combination>) {
        let mut ancestry = self.ancestry(origin);
        let renumbered =
            |(place, weight): (usize, Int)| (ancestry.binary_search(&place).unwrap_or(0), weight);
        let derived = ancestry.iter().filter_map(|place| place.checked_sub(self.premises.len()));
        let combinations = derived.map(|place| self.combinations[place].clone().map(renumbered)).collect();
        ancestry.retain(|place| *place < self.premises.len());
        (ancestry, combinations)
    }

    fn contradiction(&self, origin: usize) -> Feasibility {
        let (places, combinations) = self.trimmed(origin);
        Feasibility::Contradiction(places, combinations)
    }

    /// A derived inequality in the unknowns of the premises.
    fn original(&self, origin: usize) -> Inequality {
        let (places, combinations) = self.trimmed(origin);
        let mut known: Vec<Inequality> = places.iter().map(|place| self.premises[*place].clone()).collect();
        for [(left, weight), (right, other_weight)] in &combinations {
            known.push(known[*left].combined(weight, &known[*right], other_weight));
        }
        known.pop().expect("an inequality has an origin")
    }
}
