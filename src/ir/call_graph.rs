//! The call graph's strongly connected components, which give an order for analyses across routines.

use cranelift_entity::EntityRef;

use super::graph::Graph;
use super::{Block, Function, Op};

/// A strongly connected component: routines that can all call one another, by their numbers.
pub struct Component {
    pub members: Vec<usize>,
    pub is_recursive: bool,
}

/// The components, with callers before their callees. `callees` has a list for each routine.
pub fn components(callees: &[Vec<usize>]) -> Vec<Component> {
    // The graph's nodes are the routines, and one more that leads to them all.
    let all: Vec<usize> = (0..callees.len()).collect();
    let successors = |node: Block| callees.get(node.index()).unwrap_or(&all).iter().copied().map(Block::new);
    let components = Graph::with_edges(Block::new(callees.len()), successors).components();
    let component = |component: &Vec<Block>| {
        let members: Vec<usize> = component.iter().map(|node| node.index()).collect();
        Component { is_recursive: members.len() > 1 || callees[members[0]].contains(&members[0]), members }
    };
    components[1..].iter().map(component).collect()
}

/// The routines that `function` invokes.
pub fn callees(function: &Function) -> Vec<usize> {
    let mut callees = Vec::new();
    for inst in function.insts() {
        if let Op::Invoke(invocation) = &inst.op {
            callees.push(invocation.routine);
        }
    }
    callees
}
