//! Writing a graph whose variables point to their binders as a [`Term`], with or without `let`s.
//!
//! In such a graph one node can stand under different numbers of binders. As a term it is then
//! written once for each way in which its free variables are numbered, or once in a `let`.

use std::hash::Hash;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use crate::{Budget, Builtin, Gap, Index, Level, Limit, Name, Notation, Op, Term, View};

/// One node of a [`NamedGraph`].
#[derive(Clone, Debug)]
pub enum Named<Id> {
    /// A bound variable. All its occurrences are this one node.
    Variable,
    /// A term without loose indices, which is not looked into.
    Leaf(Term),
    /// An abstraction.
    Lam {
        /// The name to print.
        hint: Name,
        /// The variable that it binds, and no other abstraction does.
        variable: Id,
        /// Its body.
        body: Id,
    },
    /// A function and its argument.
    App([Id; 2]),
    /// An operator and its parts.
    Op(Op, SmallVec<[Id; 3]>),
}

impl<Id> Named<Id> {
    fn parts(&self) -> &[Id] {
        match self {
            Self::Variable | Self::Leaf(_) => &[],
            Self::Lam { body, .. } => std::slice::from_ref(body),
            Self::App(parts) => parts,
            Self::Op(_, parts) => parts,
        }
    }
}

/// A term graph in which every path to a variable passes its abstraction.
pub trait NamedGraph: Sized {
    /// The identity of a node.
    type Id: Copy + Eq + Hash;

    /// What the node is.
    fn node(&self, id: Self::Id) -> Named<Self::Id>;

    /// Whether the node may be reached twice. If not, it is written out wherever it is met.
    fn is_shared(&self, id: Self::Id) -> bool;

    /// What stands for a node inside itself.
    fn knot(&self, _id: Self::Id) -> Term {
        Term::gap(Gap::Cut)
    }

    /// The term at `root`, sharing all that indices allow.
    fn to_term(&self, root: Self::Id, budget: &Budget) -> Result<Term, Limit> {
        Writer::new(self, Survey::of(self, root, budget)?, budget).write(root)
    }

    /// The term at `root`, with a `let` for each shared node that is reached twice.
    fn to_lets(&self, root: Self::Id, budget: &Budget) -> Result<Term, Limit> {
        let mut writer = Writer::new(self, Survey::of(self, root, budget)?, budget);
        writer.place_lets();
        writer.write(root)
    }
}

/// What is known of the shared nodes after one visit to each node.
struct Survey<Id> {
    /// The free variables of each shared node, outermost first; `None` while it is being visited.
    free: FxHashMap<Id, Option<Box<[Id]>>>,
    /// The shared nodes, each after those that it contains.
    order: Vec<Id>,
    repeated: FxHashSet<Id>,
    /// The edges that close a cycle, by their two ends.
    knots: FxHashSet<(Id, Id)>,
}

enum Visit<Id> {
    Enter { parent: Id, id: Id },
    Unbind(Id),
    Leave { id: Id, first_occurrence: usize },
}

impl<Id: Copy + Eq + Hash> Survey<Id> {
    fn of(graph: &impl NamedGraph<Id = Id>, root: Id, budget: &Budget) -> Result<Self, Limit> {
        let (free, order, repeated, knots) = Default::default();
        let mut survey = Self { free, order, repeated, knots };
        let mut levels = FxHashMap::<Id, usize>::default();
        let mut occurrences = Vec::new();
        let mut pending = vec![Visit::Enter { parent: root, id: root }];
        while let Some(visit) = pending.pop() {
            budget.tick()?;
            match visit {
                Visit::Enter { parent, id } => {
                    let node = graph.node(id);
                    if let Named::Variable = node {
                        occurrences.push(id);
                    } else if !node.parts().is_empty() && graph.is_shared(id) {
                        if survey.meet_again(parent, id, &mut occurrences) {
                            continue;
                        }
                        pending.push(Visit::Leave { id, first_occurrence: occurrences.len() });
                    }
                    if let Named::Lam { variable, .. } = node {
                        levels.insert(variable, levels.len());
                        pending.push(Visit::Unbind(variable));
                    }
                    let enter = |&part| Visit::Enter { parent: id, id: part };
                    pending.extend(node.parts().iter().rev().map(enter));
                }
                Visit::Unbind(variable) => _ = levels.remove(&variable),
                Visit::Leave { id, first_occurrence } => {
                    let mut free = occurrences.split_off(first_occurrence);
                    budget.spend(free.len() as u64)?;
                    free.retain(|variable| levels.contains_key(variable));
                    free.sort_by_cached_key(|variable| levels[variable]);
                    free.dedup();
                    occurrences.extend(&free);
                    survey.free.insert(id, Some(free.into()));
                    survey.order.push(id);
                }
            }
        }
        Ok(survey)
    }

    /// Notes an edge to a shared node, and says whether that has been entered before.
    fn meet_again(&mut self, parent: Id, id: Id, occurrences: &mut Vec<Id>) -> bool {
        match self.free.get(&id) {
            Some(Some(free)) => {
                occurrences.extend(free);
                self.repeated.insert(id);
            }
            Some(None) => _ = self.knots.insert((parent, id)),
            None => return self.free.insert(id, None).is_some(),
        }
        true
    }

    fn free_variables(&self, id: Id) -> Option<&[Id]> {
        self.free.get(&id)?.as_deref()
    }
}

/// A shared node, and the indices that its free variables have where it stands.
type Instance<Id> = (Id, SmallVec<[Index; 4]>);

struct Writer<'a, G: NamedGraph> {
    graph: &'a G,
    budget: &'a Budget,
    survey: Survey<G::Id>,
    /// The nodes to bind under each variable's abstraction, or (`None`) around the whole term.
    lets: FxHashMap<Option<G::Id>, Vec<G::Id>>,
    lets_written: usize,
    /// The variables and the `let`-bound nodes in scope.
    levels: FxHashMap<G::Id, Level>,
    written: FxHashMap<Instance<G::Id>, Term>,
    variables: FxHashMap<Index, Term>,
    tasks: Vec<Task<G::Id>>,
    results: Vec<Term>,
}

enum Task<Id> {
    Enter(Id),
    Knot(Id),
    Bind(Id),
    Build(Id),
    BuildLet(Id, Name),
    Remember(Id),
}

impl<'a, G: NamedGraph> Writer<'a, G> {
    fn new(graph: &'a G, survey: Survey<G::Id>, budget: &'a Budget) -> Self {
        let (lets, levels, written, variables, tasks, results) = Default::default();
        let lets_written = 0;
        Self {
            graph,
            budget,
            survey,
            lets,
            lets_written,
            levels,
            written,
            variables,
            tasks,
            results,
        }
    }

    /// Puts each repeated node under the innermost binder that it needs.
    fn place_lets(&mut self) {
        let survey = &mut self.survey;
        for &id in survey.order.iter().filter(|id| survey.repeated.contains(id)) {
            let innermost = survey.free_variables(id).and_then(<[_]>::last).copied();
            self.lets.entry(innermost).or_default().push(id);
        }
        // No node is written twice now.
        survey.free.clear();
    }

    fn write(mut self, root: G::Id) -> Result<Term, Limit> {
        self.schedule_lets(None, Task::Enter(root));
        while let Some(task) = self.tasks.pop() {
            self.budget.tick()?;
            match task {
                Task::Enter(id) => self.enter(id)?,
                Task::Knot(id) => self.results.push(self.graph.knot(id)),
                Task::Bind(id) => _ = self.levels.insert(id, self.depth()),
                Task::Build(id) => self.build(id)?,
                Task::BuildLet(id, name) => {
                    self.levels.remove(&id);
                    let (body, value) = (self.pop(), self.pop());
                    self.results.push(Term::op(Notation::Let, [value, Term::lam(name, body)]));
                }
                Task::Remember(id) => {
                    let instance = self.instance(id)?.zip(self.results.last().cloned());
                    self.written.extend(instance);
                }
            }
        }
        Ok(self.pop())
    }

    fn pop(&mut self) -> Term {
        self.results.pop().expect("each part leaves its term")
    }

    fn depth(&self) -> Level {
        Level(self.levels.len() as u32)
    }

    fn instance(&self, id: G::Id) -> Result<Option<Instance<G::Id>>, Limit> {
        let is_repeated = self.survey.repeated.contains(&id);
        let Some(free) = is_repeated.then(|| self.survey.free_variables(id)).flatten() else {
            return Ok(None);
        };
        self.budget.spend(free.len() as u64)?;
        let index = |variable| self.levels[variable].index_at(self.depth());
        Ok(Some((id, free.iter().map(index).collect())))
    }

    fn enter(&mut self, id: G::Id) -> Result<(), Limit> {
        if let Some(level) = self.levels.get(&id) {
            let index = level.index_at(self.depth());
            let variable = self.variables.entry(index).or_insert_with(|| Term::var(index));
            self.results.push(variable.clone());
            return Ok(());
        }
        if let Some(instance) = self.instance(id)? {
            if let Some(term) = self.written.get(&instance) {
                self.results.push(term.clone());
                return Ok(());
            }
            self.tasks.push(Task::Remember(id));
        }
        self.tasks.push(Task::Build(id));
        let knots = &self.survey.knots;
        let visit =
            |&part| if knots.contains(&(id, part)) { Task::Knot(part) } else { Task::Enter(part) };
        match self.graph.node(id) {
            Named::Lam { variable, body, .. } => {
                let body = visit(&body);
                self.levels.insert(variable, self.depth());
                self.sink_lets(variable, &body);
                self.schedule_lets(Some(variable), body);
            }
            node => self.tasks.extend(node.parts().iter().rev().map(visit)),
        }
        Ok(())
    }

    /// Keeps a row of binders together: `λf x. let …` and not `λf. let … in λx. …`.
    fn sink_lets(&mut self, variable: G::Id, body: &Task<G::Id>) {
        if let Task::Enter(body) = body
            && !self.survey.repeated.contains(body)
            && let Named::Lam { variable: inner, .. } = self.graph.node(*body)
            && let Some(mut outer) = self.lets.remove(&Some(variable))
        {
            outer.extend(self.lets.remove(&Some(inner)).unwrap_or_default());
            self.lets.insert(Some(inner), outer);
        }
    }

    fn schedule_lets(&mut self, binder: Option<G::Id>, body: Task<G::Id>) {
        let bound = self.lets.remove(&binder).unwrap_or_default();
        for &id in &bound {
            self.lets_written += 1;
            self.tasks.push(Task::BuildLet(id, Name::new(&format!("s{}", self.lets_written))));
        }
        self.tasks.push(body);
        self.tasks.extend(bound.iter().rev().flat_map(|&id| [Task::Bind(id), Task::Enter(id)]));
    }

    fn build(&mut self, id: G::Id) -> Result<(), Limit> {
        let term = match self.graph.node(id) {
            Named::Variable => unreachable!("a variable is reached only through its abstraction"),
            Named::Leaf(term) => term,
            Named::Lam { hint, variable, .. } => {
                self.levels.remove(&variable);
                Term::lam(hint, self.pop())
            }
            Named::App(_) => {
                let argument = self.pop();
                Term::app(self.pop(), argument)
            }
            Named::Op(op, parts) => {
                if op == Op::Builtin(Builtin::Case) {
                    let branch = with_two_binders(self.pop(), self.budget)?;
                    self.results.push(branch);
                }
                Term::op(op, self.results.drain(self.results.len() - parts.len()..))
            }
        };
        self.results.push(term);
        Ok(())
    }
}

/// The last part of a `case` must show its binders, so one that a `let` hides is η-expanded.
fn with_two_binders(branch: Term, budget: &Budget) -> Result<Term, Limit> {
    if matches!(branch.view(), View::Lam(_, body) if matches!(body.view(), View::Lam(..))) {
        return Ok(branch);
    }
    let fields = [Term::var(Index(1)), Term::var(Index(0))];
    let body = fields.into_iter().fold(branch.shift(2, budget)?, Term::app);
    Ok(Term::lam("x", Term::lam("xs", body)))
}
