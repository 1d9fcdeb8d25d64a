//! The one traversal that rebuilds a term: safe at any depth, and linear in the term as a graph.

use rustc_hash::FxHashMap;

use crate::{Address, Budget, Limit, Parts, Term, View};

/// Most rewrites touch few nodes. So many are done by plain recursion, which is fastest; the rest
/// take an explicit stack and remember shared nodes.
const QUICK_NODES: u32 = 256;

impl Term {
    /// Rebuilds the term from the top. `replace` gets each subterm and the number of binders
    /// passed, and gives its replacement, or `None` to go on into its parts. It must give equal
    /// answers to equal questions, since a shared subterm may be asked about only once.
    #[inline]
    pub fn rewrite<E: From<Limit>>(
        &self,
        budget: &Budget,
        replace: impl FnMut(&Term, u32) -> Result<Option<Term>, E>,
    ) -> Result<Term, E> {
        Rewriter::new(budget, replace, 1).run(self)
    }

    /// [`rewrite`](Self::rewrite) for a replacement that does not depend on the binders passed,
    /// which also keeps what is shared between different depths.
    pub fn rewrite_everywhere<E: From<Limit>>(
        &self,
        budget: &Budget,
        mut replace: impl FnMut(&Term) -> Result<Option<Term>, E>,
    ) -> Result<Term, E> {
        let rewriter = Rewriter::new(budget, |term: &Term, _| replace(term), 0);
        Rewriter { quick: 0, ..rewriter }.run(self)
    }
}

struct Rewriter<'a, F> {
    budget: &'a Budget,
    replace: F,
    /// What a binder adds to the depth.
    binder: u32,
    quick: u32,
    done: FxHashMap<(Address, u32), Term>,
}

enum Task<'t> {
    Enter(&'t Term, u32),
    Leave(&'t Term, u32),
}

impl<'a, E: From<Limit>, F: FnMut(&Term, u32) -> Result<Option<Term>, E>> Rewriter<'a, F> {
    #[inline]
    fn new(budget: &'a Budget, replace: F, binder: u32) -> Self {
        Self { budget, replace, binder, quick: QUICK_NODES, done: FxHashMap::default() }
    }

    #[inline]
    fn run(mut self, term: &Term) -> Result<Term, E> {
        let result = self.visit(term, 0)?;
        self.budget.spend((QUICK_NODES - self.quick).into())?;
        Ok(result)
    }

    #[inline(always)]
    fn visit(&mut self, term: &Term, depth: u32) -> Result<Term, E> {
        match (self.replace)(term, depth)? {
            Some(replacement) => Ok(replacement),
            None => self.recurse(term, depth),
        }
    }

    fn recurse(&mut self, term: &Term, depth: u32) -> Result<Term, E> {
        if self.quick == 0 {
            return self.iterate(term, depth);
        }
        self.quick -= 1;
        Ok(match term.view() {
            View::Lam(hint, body) => Term::lam(hint, self.visit(body, depth + self.binder)?),
            View::App(function, argument) => {
                Term::app(self.visit(function, depth)?, self.visit(argument, depth)?)
            }
            _ => {
                let parts = term.parts().iter().map(|part| self.visit(part, depth));
                term.with_parts(parts.collect::<Result<Parts, E>>()?)
            }
        })
    }

    #[inline(never)]
    fn iterate(&mut self, root: &Term, depth: u32) -> Result<Term, E> {
        let (mut tasks, mut results) = (Vec::new(), Vec::new());
        self.open(root, depth, &mut tasks, &mut results);
        while let Some(task) = tasks.pop() {
            self.budget.tick()?;
            match task {
                Task::Enter(term, depth) => match (self.replace)(term, depth)? {
                    Some(replacement) => results.push(replacement),
                    None => self.open(term, depth, &mut tasks, &mut results),
                },
                Task::Leave(term, depth) => {
                    let is_shared = term.is_shared();
                    let rebuilt =
                        term.with_parts(results.drain(results.len() - term.parts().len()..));
                    if is_shared {
                        self.done.insert((term.address(), depth), rebuilt.clone());
                    }
                    results.push(rebuilt);
                }
            }
        }
        Ok(results.pop().expect("the root leaves its result"))
    }

    #[inline]
    fn open<'t>(
        &self,
        term: &'t Term,
        depth: u32,
        tasks: &mut Vec<Task<'t>>,
        results: &mut Vec<Term>,
    ) {
        if term.is_shared()
            && let Some(rebuilt) = self.done.get(&(term.address(), depth))
        {
            return results.push(rebuilt.clone());
        }
        let inner = if matches!(term.view(), View::Lam(..)) { depth + self.binder } else { depth };
        tasks.push(Task::Leave(term, depth));
        tasks.extend(term.parts().iter().rev().map(|part| Task::Enter(part, inner)));
    }
}
