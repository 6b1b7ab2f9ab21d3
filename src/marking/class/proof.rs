//! The assignment's own check: each solution has to get full marks, and no starter may.

use super::Marker;
use super::examine::Examination;
use super::reproduce::Whereabouts;
use crate::lang::Loaded;
use crate::marking::assignment::{Problem, given};
use crate::marking::results::CaseResult;
use crate::tools::profile::coverage::{Gap, Tally};
use crate::tools::run::{Run, Streams};

/// What the check has found out about one problem.
pub struct Proof {
    /// How the solution did, if there is one.
    pub solution: Option<Vec<CaseResult>>,
    /// The solution's instructions that no case runs, and so no case tests. It is empty unless the solution passes.
    pub unreached: Vec<Gap>,
    pub starter_score: Option<f64>,
    pub is_solved_by_the_starter: bool,
}

impl Proof {
    pub fn holds(&self) -> bool {
        self.solution.iter().flatten().all(CaseResult::has_passed) && !self.is_solved_by_the_starter
    }
}

impl Marker<'_> {
    /// One for each problem.
    pub fn proofs(&self) -> Vec<Proof> {
        self.assignment.problems.iter().map(|problem| self.proof(problem)).collect()
    }

    fn proof(&self, problem: &Problem) -> Proof {
        let examine = |loaded: &Loaded| Examination::of_accepted(self, problem, loaded);
        let starter = problem.starter.as_ref().and_then(|starter| starter.loaded.as_ref()).map(examine);
        let starter_score = starter.map(|examination| problem.score(&examination.results));
        let mut proof = Proof {
            solution: None,
            unreached: Vec::new(),
            starter_score,
            is_solved_by_the_starter: starter_score == Some(problem.possible()) && problem.possible() > 0.0,
        };
        if let Some(solution) = &problem.solution {
            let results = examine(solution).with_commands(&Whereabouts::File(solution.name.as_ref()));
            if results.iter().all(CaseResult::has_passed) {
                proof.unreached = self.unreached(problem, solution);
            }
            proof.solution = Some(results);
        }
        proof
    }

    /// `solution` is known to end on each case.
    fn unreached(&self, problem: &Problem, solution: &Loaded) -> Vec<Gap> {
        let scratch = problem.added_cells(solution);
        let mut tally = Tally::default();
        for case in &problem.cases {
            let Ok(started) = solution.started(&given::with_cells(&case.start, &scratch)) else { continue };
            let mut run = Run::new(&started, Some(case.max_steps)).metered(None);
            let mut streams = Streams::new(&case.input[..], std::io::sink());
            let _ = streams.finish_unless(|| self.processor.is_interrupted(), &mut run, Run::advance);
            tally.add(run.meter().map_or(&[], |meter| &meter.counts));
        }
        tally.coverage(solution, true).never_run
    }
}
