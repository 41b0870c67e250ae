//! Orders nodes into statements. Choices on one selector share a branch where they can.

use std::collections::{BTreeMap, BTreeSet};

use super::place::{is_action, place};
use super::shared::branching;
use crate::graph::{Graph, Id, Node};

/// A step of the generated code.
pub enum Statement {
    /// Computes a value, keeps a register's old value, or performs an action.
    Node(Id),
    /// Runs one arm, which gives each of `results` its value.
    Branch {
        selector: Id,
        results: Vec<Id>,
        arms: Vec<Arm>,
    },
}

/// One way through a branch. The last has no labels, and is the default.
pub struct Arm {
    pub labels: Vec<u64>,
    pub body: Vec<Statement>,
    pub results: Vec<Id>,
}

/// The statements that perform each list of actions, one list after another.
pub fn schedule(graph: &Graph, phases: &[Vec<Id>]) -> Vec<Statement> {
    region(graph, phases, vec![false; graph.size()])
}

fn region(graph: &Graph, phases: &[Vec<Id>], known: Vec<bool>) -> Vec<Statement> {
    let here = place(graph, &phases.concat(), &known);
    let values: Vec<_> = here
        .iter()
        .copied()
        .filter(|&id| !is_action(graph, id))
        .collect();
    let mut region = Region {
        graph,
        known,
        needs: BTreeMap::new(),
        open: BTreeSet::new(),
        body: Vec::new(),
    };
    for &id in &values {
        let needs = region.reach(graph.operands(id), |id| here.contains(&id));
        region.needs.insert(
            id,
            needs.into_iter().filter(|id| here.contains(id)).collect(),
        );
    }
    values.iter().for_each(|&id| region.compute(id));
    let actions = phases.iter().map(|phase| {
        phase
            .iter()
            .copied()
            .filter(|&id| here.contains(&id) && is_action(graph, id))
    });
    let batches: Vec<_> = actions
        .flat_map(|actions| batches(graph, actions))
        .collect();
    region.perform(&batches);
    region.body
}

/// Groups the actions that branch on one selector. Those that do not branch come last, each alone.
fn batches(graph: &Graph, actions: impl Iterator<Item = Id>) -> Vec<Vec<Id>> {
    let mut batches: BTreeMap<_, Vec<Id>> = BTreeMap::new();
    for id in actions {
        let key = branching(graph, id).map_or((true, id), |choice| (false, choice.selector));
        batches.entry(key).or_default().push(id);
    }
    batches.into_values().collect()
}

/// The code of a function or of an arm, being put in order.
struct Region<'a> {
    graph: &'a Graph,
    /// The nodes that are in variables by now.
    known: Vec<bool>,
    /// For each of this region's values, those of the others that it or its arms use.
    needs: BTreeMap<Id, Vec<Id>>,
    /// The values whose needs are being computed.
    open: BTreeSet<Id>,
    body: Vec<Statement>,
}

impl Region<'_> {
    /// The nodes not yet known that `roots` lead to, without passing one at which to `stop`.
    fn reach(&self, roots: &[Id], stop: impl Fn(Id) -> bool) -> BTreeSet<Id> {
        let (mut reached, mut pending) = (BTreeSet::new(), roots.to_vec());
        while let Some(id) = pending.pop() {
            if !self.known[id.0] && reached.insert(id) && !stop(id) {
                pending.extend(self.graph.operands(id));
            }
        }
        reached
    }

    fn compute(&mut self, id: Id) {
        if self.known[id.0] {
            return;
        }
        self.prepare(id);
        let mut batch = vec![id];
        let selector = |id| branching(self.graph, id).map(|choice| choice.selector);
        if let Some(shared) = selector(id) {
            let others: Vec<_> = self
                .needs
                .keys()
                .copied()
                .filter(|&other| selector(other) == Some(shared))
                .collect();
            for other in others {
                if !self.known[other.0] && !self.must_wait(other) {
                    self.prepare(other);
                    batch.push(other);
                }
            }
        }
        self.add(&batch);
        for id in batch {
            self.open.remove(&id);
            self.known[id.0] = true;
        }
    }

    fn prepare(&mut self, id: Id) {
        self.open.insert(id);
        self.needs[&id]
            .clone()
            .into_iter()
            .for_each(|need| self.compute(need));
    }

    /// Whether a value depends on one that is still open.
    fn must_wait(&self, id: Id) -> bool {
        let (mut seen, mut pending) = (BTreeSet::new(), vec![id]);
        while let Some(id) = pending.pop() {
            if self.open.contains(&id) {
                return true;
            }
            if !self.known[id.0] && seen.insert(id) {
                pending.extend(&self.needs[&id]);
            }
        }
        false
    }

    /// Registers change in place, so one that a later action reads is first kept in a variable.
    fn perform(&mut self, batches: &[Vec<Id>]) {
        let reached: Vec<_> = batches
            .iter()
            .map(|batch| self.reach(batch, |_| false))
            .collect();
        for (index, batch) in batches.iter().enumerate() {
            for &id in &reached[index] {
                if let Node::Store { register, .. } = self.graph[id]
                    && !self.known[register.0]
                    && reached[index + 1..]
                        .iter()
                        .any(|later| later.contains(&register))
                {
                    self.known[register.0] = true;
                    self.body.push(Statement::Node(register));
                }
            }
            self.add(batch);
        }
    }

    /// Adds the statement for one node, or for choices with one selector.
    fn add(&mut self, batch: &[Id]) {
        let choices: Vec<_> = batch
            .iter()
            .filter_map(|&id| branching(self.graph, id))
            .collect();
        let Some(selector) = choices.first().map(|choice| choice.selector) else {
            return self.body.push(Statement::Node(batch[0]));
        };
        let default: Vec<_> = choices.iter().map(|choice| choice.default).collect();
        let labels: BTreeSet<_> = choices
            .iter()
            .flat_map(|choice| choice.cases.iter().map(|case| case.0))
            .collect();
        let mut cases: BTreeMap<Vec<Id>, Vec<u64>> = BTreeMap::new();
        for label in labels {
            cases
                .entry(choices.iter().map(|choice| choice.arm(label)).collect())
                .or_default()
                .push(label);
        }
        let acts = is_action(self.graph, batch[0]);
        let results = |values: &[Id]| if acts { Vec::new() } else { values.to_vec() };
        let arms = cases
            .into_iter()
            .chain([(default, Vec::new())])
            .map(|(goals, labels)| Arm {
                labels,
                results: results(&goals),
                body: region(self.graph, &[goals], self.known.clone()),
            });
        let arms = arms.collect();
        self.body.push(Statement::Branch {
            selector,
            results: results(batch),
            arms,
        });
    }
}
