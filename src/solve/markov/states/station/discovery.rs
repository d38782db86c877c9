//! Works out the moves of a local state, the first time that they are asked for.

use super::{Move, Operation, Station, Summary};
use crate::model::Lines;
use crate::solve::markov::closed_network::FlowEquivalent;
use crate::solve::markov::states::bulk;
use crate::solve::markov::states::job::Job;
use crate::solve::markov::states::run::{
    self, Departure, Outcome, Phase, Run, Runs, alone, joined, lines,
};

impl Station<'_> {
    #[cold]
    pub(super) fn find_arrivals(&mut self, state: u32, job: Job) {
        let present = self.runs(state).to_vec();
        // Each line that the job may pick, with the number of lines like it.
        let mut choices: Vec<(&[Run], usize)> = lines(&present).map(|line| (line, 1)).collect();
        let empty_lines = self.center.line_layout().0 - choices.len();
        if empty_lines > 0 {
            choices.push((&[], empty_lines));
        }
        if self.center.lines == Lines::Shortest {
            let shortest = choices.iter().map(|choice| run::jobs(choice.0)).min();
            choices.retain(|choice| Some(run::jobs(choice.0)) == shortest);
        }
        let total: usize = choices.iter().map(|choice| choice.1).sum();
        for (line, alike) in choices {
            let mut outcomes = Vec::new();
            let has_free_server = match &self.bulk {
                Some(bulk) => {
                    bulk.arrive(&alone(line), job, &mut outcomes);
                    bulk.has_free_server(line)
                }
                None => {
                    self.line.arrive(&alone(line), job, &mut outcomes);
                    self.line.servers.has_free(line)
                }
            };
            let first = self.moves.len();
            self.record(&present, line, outcomes);
            for arrival in &mut self.moves[first..] {
                arrival.weight *= alike as f64 / total as f64;
                arrival.waits = !has_free_server;
            }
        }
    }

    #[cold]
    pub(super) fn find_own_moves(&mut self, state: u32) {
        let present = self.runs(state).to_vec();
        if let Some(equivalent) = self.equivalent {
            return self.record(&present, &present, departures(equivalent, &present));
        }
        let summary = self.summaries[state as usize];
        let speed = self.center.server_speed(summary.jobs as usize);
        for line in lines(&present) {
            let runs = alone(line);
            let mut outcomes = Vec::new();
            match (&self.bulk, summary.is_vanishing) {
                (Some(bulk), true) => bulk.advance_at_once(&runs, speed, &mut outcomes),
                (Some(bulk), false) => bulk.advance(&runs, speed, &mut outcomes),
                (None, true) => self.line.advance_at_once(&runs, speed, &mut outcomes),
                (None, false) => self.line.advance(&runs, speed * self.pace, &mut outcomes),
            }
            self.record(&present, line, outcomes);
        }
    }

    #[cold]
    pub(super) fn find_results(&mut self, state: u32, operation: Operation) {
        let present = self.runs(state).to_vec();
        let leaving = present.iter().position(|run| run.phase == Phase::Leaving);
        let mut outcome = Outcome::new(&present, 1.0);
        let mut outcomes = Vec::new();
        match (operation, leaving) {
            (Operation::Arrive(job), _) => return self.find_arrivals(state, job),
            (Operation::Release, Some(index)) => self.line.release(&present, index, &mut outcomes),
            (Operation::Block { to }, Some(index)) => {
                outcome.runs[index].phase = Phase::Blocked { to };
                outcomes.push(outcome);
            }
            (Operation::Release | Operation::Block { .. }, None) => outcomes.push(outcome),
            (Operation::Unblock { job, to }, _) => {
                let is_it = |run: &Run| run.job == job && run.phase == Phase::Blocked { to };
                if let Some(index) = present.iter().position(is_it) {
                    self.line.release(&present, index, &mut outcomes);
                }
            }
            (Operation::Withdraw, _) => {
                if let Some(last) = present.len().checked_sub(1) {
                    run::take(&mut outcome.runs, last);
                }
                outcomes.push(outcome);
            }
            (Operation::EndFamily(family), _) => {
                for run in &mut outcome.runs {
                    run.job = run.job.after_end_of(family);
                }
                outcomes.push(outcome);
            }
            (Operation::Install(number), _) => {
                for (server, probability) in self.line.servers.installed(number as usize) {
                    let mut outcome = outcome.branch(probability);
                    outcome.runs.insert(0, server);
                    outcomes.push(outcome);
                }
            }
            (Operation::Reassign, _) => self.line.reassign(&present, &mut outcomes),
        }
        for mut outcome in outcomes {
            outcome.runs = joined(lines(&outcome.runs).map(|line| self.sorted(line)));
            self.push_move(outcome);
        }
    }

    fn sorted(&self, line: &[Run]) -> Runs {
        let mut line = alone(line).into_owned();
        match self.bulk {
            Some(_) => bulk::sort(&mut line),
            None => self.line.sort(&mut line),
        }
        line
    }

    /// Stores the `outcomes` of `line`, which is one of the lines `present`.
    fn record(&mut self, present: &[Run], line: &[Run], outcomes: Vec<Outcome>) {
        for mut outcome in outcomes {
            if self.center.line_layout().0 > 1 {
                let others = lines(present).filter(|other| *other != line);
                let others = others.map(|other| alone(other).into_owned());
                outcome.runs = joined(others.chain([outcome.runs]));
            }
            self.push_move(outcome);
        }
    }

    fn push_move(&mut self, outcome: Outcome) {
        if outcome.weight > 0.0 {
            let next = self.number(outcome.runs);
            self.moves.push(Move {
                next,
                weight: outcome.weight,
                departure: outcome.departure,
                waits: false,
            });
        }
    }

    fn number(&mut self, present: Runs) -> u32 {
        let number = self.states.number(present);
        if number as usize == self.summaries.len() {
            let present = self.states.get(number);
            self.summaries.push(self.summary(present));
            self.stored_runs += present.capacity();
            self.common.resize(self.common.len() + self.width, None);
        }
        number
    }

    fn summary(&self, present: &[Run]) -> Summary {
        let is_ending = |run: &&Run| run.phase == Phase::Done && !run.waits;
        let jobs = run::jobs(present);
        // A job that leaves in this very instant takes no room, unless it may yet be blocked.
        let ending = run::jobs(present.iter().filter(is_ending));
        let staying = if self.can_be_blocked() {
            jobs
        } else {
            jobs - ending
        };
        let capacity = self.center.capacity;
        Summary {
            is_vanishing: ending > 0,
            is_full: capacity.is_some_and(|capacity| staying >= capacity as usize),
            serves_tagged: present.iter().any(|run| run.job.is_tagged && !run.waits),
            jobs: jobs as u32,
            seen: if self.bulk.is_some() { staying } else { jobs } as u32,
        }
    }
}

/// The departure of each class from a flow-equivalent center.
fn departures(equivalent: &FlowEquivalent, present: &[Run]) -> Vec<Outcome> {
    let stride = |run: &Run| run.jobs() * equivalent.strides[run.class()];
    let rates = &equivalent.rates[present.iter().map(stride).sum::<usize>()];
    let departure = |(index, run): (usize, &Run)| {
        let mut outcome = Outcome::new(present, rates[run.class()]);
        run::take(&mut outcome.runs, index);
        outcome.departure = Some(Departure::Served(run.job));
        outcome
    };
    present.iter().enumerate().map(departure).collect()
}
