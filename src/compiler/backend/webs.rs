//! Chooses the form in which each value is kept between blocks. A wrong choice costs a move, and nothing else.
//!
//! One variable may hold a float here and an address there, so the choice is made for each *web*: the definitions and
//! uses that are joined by liveness or by copies.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::union_find::UnionFind;
use crate::ir::graph::Graph;
use crate::ir::liveness::Liveness;
use crate::ir::{Block, Conversion, Expr, Function, Inst, Op, Operand, Type, Var};

/// Where a variable gets a value.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Origin {
    /// The variable is live at the start of this block.
    Entry(Block, Var),
    /// The block's instruction with this index assigns it.
    Inst(Block, usize),
}

/// A form other than an integer of the variable's own width.
#[derive(Clone, Copy, PartialEq)]
pub enum Form {
    /// In a float register: a float operator defines or reads the web, and no integer arithmetic does.
    Float,
    /// Extended to 64 bits: a loop or a routine uses the web as a 32-bit index. x86-64's arithmetic extends its result for nothing,
    /// but Cranelift forgets that at the start of a block, and would extend the index again for each access.
    WideIndex,
}

/// The form of each origin that has a special one. `widens_indices` says whether the processor gains from [`Form::WideIndex`].
pub fn forms(
    function: &Function,
    graph: &Graph,
    liveness: &Liveness,
    widens_indices: bool,
) -> FxHashMap<Origin, Form> {
    let depths = graph.cycle_depths();
    let is_routine = function.is_routine();
    let index_to_widen = |block: Block, inst: &Inst| {
        let index = inst.op.address()?.index.var()?;
        let is_hot = (is_routine || depths[block] > 0) && !function.blocks[block].cold;
        (widens_indices && is_hot && function.vars[index].ty == Type::I32).then_some(index)
    };
    let has_special_use = |&block: &Block| {
        function.blocks[block].insts.iter().any(|inst| {
            matches!(inst.op, Op::Assign(_, expr) if expr.reads_floats())
                || index_to_widen(block, inst).is_some()
        })
    };
    if !graph.order.iter().any(has_special_use) {
        return FxHashMap::default();
    }

    let mut uses = Uses::default();
    for &block in &graph.order {
        let data = &function.blocks[block];
        let mut latest: FxHashMap<Var, usize> = liveness
            .at_entry(block)
            .iter()
            .map(|var| (var, uses.number(Origin::Entry(block, var))))
            .collect();
        for (index, inst) in data.insts.iter().enumerate() {
            let own = uses.number(Origin::Inst(block, index));
            uses.note(&inst.op, own, &latest);
            uses.indices.extend(index_to_widen(block, inst).and_then(|var| latest.get(&var)));
            for &var in inst.op.results() {
                latest.insert(var, own);
            }
        }
        for next in data.terminator.successors() {
            for var in liveness.at_entry(next).iter() {
                let entry = uses.number(Origin::Entry(next, var));
                uses.links.push([latest[&var], entry]);
            }
        }
    }
    uses.into_forms()
}

/// How a function uses its origins, which are given by their numbers.
#[derive(Default)]
struct Uses {
    numbers: FxHashMap<Origin, usize>,
    /// Pairs that belong to one web.
    links: Vec<[usize; 2]>,
    floats: Vec<usize>,
    integers: Vec<usize>,
    indices: Vec<usize>,
}

impl Uses {
    fn number(&mut self, origin: Origin) -> usize {
        let next = self.numbers.len();
        *self.numbers.entry(origin).or_insert(next)
    }

    /// Notes the copying or the arithmetic in `op`. `own` is the origin of its result, and `latest` has those of its operands.
    fn note(&mut self, op: &Op, own: usize, latest: &FxHashMap<Var, usize>) {
        match *op {
            Op::Assign(_, Expr::Copy(Operand::Var(source))) => {
                self.links.extend(latest.get(&source).map(|&source| [own, source]))
            }
            Op::Assign(_, Expr::Convert(Conversion::ToFloat, _)) => self.floats.push(own),
            Op::Assign(_, expr @ (Expr::Binary(..) | Expr::Convert(..))) => {
                let kind = if expr.reads_floats() { &mut self.floats } else { &mut self.integers };
                op.visit_uses(|var| kind.extend(latest.get(&var)));
                if matches!(expr, Expr::Binary(..) | Expr::Convert(Conversion::Canonical, _)) {
                    kind.push(own);
                }
            }
            _ => {}
        }
    }

    fn into_forms(self) -> FxHashMap<Origin, Form> {
        let mut webs = UnionFind::new(self.numbers.len());
        for [first, second] in self.links {
            webs.join(first, second);
        }
        let [floats, integers, indices] = [self.floats, self.integers, self.indices]
            .map(|origins| origins.into_iter().map(|origin| webs.find(origin)).collect::<FxHashSet<usize>>());
        let mut forms = FxHashMap::default();
        for (origin, number) in self.numbers {
            let web = webs.find(number);
            if floats.contains(&web) && !integers.contains(&web) {
                forms.insert(origin, Form::Float);
            } else if indices.contains(&web) {
                forms.insert(origin, Form::WideIndex);
            }
        }
        forms
    }
}
