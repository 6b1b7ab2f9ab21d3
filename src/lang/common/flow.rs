//! Warnings that follow from where control can go: a jump to itself, and a routine that cannot return.
//!
//! A correct program must get neither, so whatever could be deliberate is let pass.

use rustc_hash::FxHashSet;

use super::syntax::Context;
use super::syntax::number::register_number;
use crate::base::source::Span;
use crate::base::text::quoted;

/// Where control goes from one step. A target is the index of a step.
#[derive(Clone, Copy, PartialEq)]
pub enum Flow {
    Next,
    /// The same, for an instruction that would make sense as a program's last, such as one that prints.
    Closing,
    Jump(usize),
    Branch(usize),
    Call(usize),
    /// Or any other jump whose target is not known.
    Return,
    Stop,
    Label,
    /// No instruction is here: it is the end of a file, or data.
    End,
}

#[derive(Clone, Copy)]
pub struct Step {
    pub flow: Flow,
    pub span: Span,
}

impl Step {
    pub fn unwritten(flow: Flow) -> Self {
        Self { flow, span: Span::default() }
    }
}

/// `way_back` is the instruction that returns. A program with errors has gaps, and is not looked at.
pub fn warn(context: &mut Context<'_>, steps: impl Iterator<Item = Step>, way_back: &str) {
    if context.diagnostics.errors > 0 {
        return;
    }
    let graph = Graph::of(steps.chain([Step::unwritten(Flow::End)]).collect());
    for (index, step) in graph.steps.iter().enumerate() {
        if matches!(step.flow, Flow::Jump(target) | Flow::Branch(target) if graph.landing(target) == index) {
            let help = "nothing changes on the way, so if it is taken once, the program never ends";
            context.warn(step.span, "this jumps to itself", help);
        }
    }
    for Runaway { call, last } in graph.runaways() {
        let line = context.sources.text(graph.steps[call].span);
        let mut operands = line.split([' ', '\t', ',']).skip(1);
        let is_name = |word: &&str| !word.is_empty() && register_number(word).is_none();
        let name = quoted(operands.find(is_name).unwrap_or_default());
        let help = format!(
            "add `{way_back}` after this line, to go back to the call at {}",
            context.sources.location(graph.steps[call].span)
        );
        context.warn(
            graph.steps[last].span,
            format!("the routine {name} runs off the end of the code"),
            help,
        );
    }
}

struct Graph {
    /// The last is an `End`.
    steps: Vec<Step>,
    /// For each, the first step from there on that is no label.
    landings: Vec<usize>,
}

/// A call, and the last instruction that its routine runs.
struct Runaway {
    call: usize,
    last: usize,
}

impl Graph {
    fn of(steps: Vec<Step>) -> Self {
        let mut landings: Vec<usize> = (0..steps.len()).collect();
        for index in (0..steps.len()).rev().filter(|&index| steps[index].flow == Flow::Label) {
            landings[index] = landings[index + 1];
        }
        Self { steps, landings }
    }

    /// A target outside the program counts as its end.
    fn landing(&self, target: usize) -> usize {
        self.landings[target.min(self.steps.len() - 1)]
    }

    fn flow(&self, index: usize) -> Flow {
        self.steps[index].flow
    }

    fn runaways(&self) -> Vec<Runaway> {
        let all = || 0..self.steps.len();
        if !all().any(|index| matches!(self.flow(index), Flow::Call(_))) {
            return Vec::new();
        }
        let returns = self.reaching(all().filter(|&index| self.flow(index) == Flow::Return), |_| true);
        let comes_back = |routine: usize| returns[self.landing(routine)].is_some();
        let falls_off = |&index: &usize| {
            self.falls_through(index, comes_back) && self.flow(self.landing(index + 1)) == Flow::End
        };
        let is_pointless = |&index: &usize| matches!(self.flow(index), Flow::Next);
        let ends = self.reaching(all().filter(falls_off), comes_back);
        let pointless_ends = self.reaching(all().filter(falls_off).filter(is_pointless), comes_back);

        let (entered, mut reported, mut found) = (self.entered_from_afar(), FxHashSet::default(), Vec::new());
        for call in all() {
            let Flow::Call(routine) = self.flow(call) else { continue };
            let after = self.landing(call + 1);
            let is_awaited = self.flow(after) != Flow::End && !entered.contains(&after);
            // A routine that can return may also have a way to end the program on purpose.
            let last = if comes_back(routine) { &pointless_ends } else { &ends }[self.landing(routine)];
            if let Some(last) = last.filter(|&last| is_awaited && reported.insert(last)) {
                found.push(Runaway { call, last });
            }
        }
        found
    }

    /// The steps that a call or a forward jump goes to. A call just before one need not be meant to return.
    fn entered_from_afar(&self) -> FxHashSet<usize> {
        let target = |(index, step): (usize, &Step)| match step.flow {
            Flow::Call(target) => Some(self.landing(target)),
            Flow::Jump(target) | Flow::Branch(target) if target > index => Some(self.landing(target)),
            _ => None,
        };
        self.steps.iter().enumerate().filter_map(target).collect()
    }

    fn falls_through(&self, index: usize, comes_back: impl Fn(usize) -> bool) -> bool {
        match self.flow(index) {
            Flow::Next | Flow::Closing => true,
            // Two branches in a row may cover every case between them.
            Flow::Branch(_) => {
                self.flow(self.landing(index + 1)) != Flow::End
                    || index == 0
                    || !matches!(self.flow(index - 1), Flow::Branch(_))
            }
            Flow::Call(routine) => comes_back(routine),
            Flow::Jump(_) | Flow::Return | Flow::Stop | Flow::Label | Flow::End => false,
        }
    }

    /// For each step, one of `goals` that it can reach, passing over the calls that come back.
    fn reaching(
        &self,
        goals: impl Iterator<Item = usize>,
        comes_back: impl Fn(usize) -> bool + Copy,
    ) -> Vec<Option<usize>> {
        let mut predecessors = vec![Vec::new(); self.steps.len()];
        for index in 0..self.steps.len() {
            if self.falls_through(index, comes_back) {
                predecessors[self.landing(index + 1)].push(index);
            }
            if let Flow::Jump(target) | Flow::Branch(target) = self.flow(index) {
                predecessors[self.landing(target)].push(index);
            }
        }
        let (mut reached, mut pending) =
            (vec![None; self.steps.len()], goals.map(|goal| (goal, goal)).collect::<Vec<_>>());
        while let Some((index, goal)) = pending.pop() {
            if reached[index].is_none() {
                reached[index] = Some(goal);
                pending.extend(predecessors[index].iter().map(|&earlier| (earlier, goal)));
            }
        }
        reached
    }
}
