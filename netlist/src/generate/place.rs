//! Decides which nodes a piece of code computes itself, and which it leaves to its branches.

use std::collections::{BTreeMap, BTreeSet};

use super::shared::branching;
use crate::graph::{Graph, Id, Node};

/// How many nodes may be copied so that only some arms of one branch compute a value.
const COPIES_IN_ONE_BRANCH: usize = 120;
/// The same for arms of different branches, more than one of which may then compute it.
const COPIES_ACROSS_BRANCHES: usize = 8;

/// An arm: its branch's selector, whether the branch is of actions, and the arm's first label.
type Arm = (Id, bool, Option<u64>);

/// Who needs a node.
#[derive(Default)]
struct Demand {
    always: bool,
    arms: BTreeSet<Arm>,
}

/// Whether a node is an action, or a choice among actions.
pub fn is_action(graph: &Graph, id: Id) -> bool {
    match &graph[id] {
        Node::Output { .. } | Node::Store { .. } | Node::Write { .. } | Node::Nothing => true,
        Node::Choice(choice) => is_action(graph, choice.default),
        _ => false,
    }
}

/// The nodes that the code for `goals` must compute outside its branches, beside those `known`.
pub fn place(graph: &Graph, goals: &[Id], known: &[bool]) -> BTreeSet<Id> {
    let certain = certain(graph, goals, known);
    let mut demands: BTreeMap<Id, Demand> = BTreeMap::new();
    goals
        .iter()
        .for_each(|&goal| demands.entry(goal).or_default().always = true);
    let mut here = BTreeSet::new();
    // Users have higher ids, so a node's demand is complete when its turn comes.
    while let Some((id, demand)) = demands.pop_last() {
        if known[id.0] || graph.operands(id).is_empty() {
            continue;
        }
        if !demand.always
            && stays_in_arms(graph, id, &demand.arms, |id| {
                known[id.0] || certain.contains(&id)
            })
        {
            for &operand in graph.operands(id) {
                demands
                    .entry(operand)
                    .or_default()
                    .arms
                    .extend(&demand.arms);
            }
            continue;
        }
        here.insert(id);
        for operand in needed_first(graph, id) {
            demands.entry(operand).or_default().always = true;
        }
        if let Some(choice) = branching(graph, id) {
            let (acts, mut seen) = (is_action(graph, id), BTreeSet::new());
            let cases = choice.cases.iter().map(|&(label, arm)| (Some(label), arm));
            for (label, arm) in cases
                .chain([(None, choice.default)])
                .filter(|(_, arm)| seen.insert(*arm))
            {
                demands
                    .entry(arm)
                    .or_default()
                    .arms
                    .insert((choice.selector, acts, label));
            }
        }
    }
    here
}

/// The operands that a node needs whatever their values are.
fn needed_first(graph: &Graph, id: Id) -> Vec<Id> {
    branching(graph, id).map_or_else(
        || graph.operands(id).to_vec(),
        |choice| vec![choice.selector],
    )
}

/// The nodes that the goals need on every path.
fn certain(graph: &Graph, goals: &[Id], known: &[bool]) -> BTreeSet<Id> {
    let (mut certain, mut pending) = (BTreeSet::new(), goals.to_vec());
    while let Some(id) = pending.pop() {
        if !known[id.0] && certain.insert(id) {
            pending.extend(needed_first(graph, id));
        }
    }
    certain
}

/// Whether each arm that needs a node should compute it for itself.
fn stays_in_arms(
    graph: &Graph,
    id: Id,
    arms: &BTreeSet<Arm>,
    is_free: impl Fn(Id) -> bool,
) -> bool {
    if arms.len() == 1 || is_action(graph, id) {
        return true;
    }
    let branch = |arm: &Arm| (arm.0, arm.1);
    let one_branch = arms.first().map(branch) == arms.last().map(branch);
    if one_branch && graph.greatest(arms.first().map_or(id, |arm| arm.0)) < arms.len() as u64 {
        return false;
    }
    let budget = if one_branch {
        COPIES_IN_ONE_BRANCH
    } else {
        COPIES_ACROSS_BRANCHES
    } / (arms.len() - 1);
    let (mut cone, mut pending) = (BTreeSet::new(), vec![id]);
    while let Some(id) = pending.pop() {
        if !is_free(id) && !graph.operands(id).is_empty() && cone.insert(id) {
            if cone.len() > budget {
                return false;
            }
            pending.extend(graph.operands(id));
        }
    }
    true
}
