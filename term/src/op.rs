//! What terms hold beyond the pure calculus: constants, and operators with a fixed number of parts.
//!
//! Only an abstraction binds. A part that binds names is stored as that many abstractions, so
//! substitution and every other traversal need no case for any operator.

use crate::Integer;

/// A term without parts that is no variable.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Const {
    /// An integer of any size.
    Int(Integer),
    /// `True` or `False`.
    Bool(bool),
    /// The empty list.
    Nil,
    /// `tp`, the top-level co-term.
    Top,
    /// A missing branch of a Böhm tree.
    Gap(Gap),
}

/// Why a branch of a Böhm tree is missing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Gap {
    /// `⊥`: shown to have no head normal form.
    Bottom,
    /// `?`: its budget ran out.
    Unknown,
    /// `…`: cut off by depth or path.
    Cut,
}

/// An operator, always with all of its parts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Op {
    /// An operation on integers, Booleans and lists, or `fix`.
    Builtin(Builtin),
    /// A form of the calculus with control.
    Control(Control),
    /// A form that engines and printers make for themselves; never part of a query.
    Notation(Notation),
}

/// The built-in operations; `delta` has their rules.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Builtin {
    /// `a + b` and its kin: `[a, b]`.
    Binary(BinaryOp),
    /// `if c then a else b`: `[c, a, b]`.
    If,
    /// `Cons h t`: `[h, t]`.
    Cons,
    /// `case s of Nil -> a | Cons x xs -> b`: `[s, a, λx. λxs. b]`.
    Case,
    /// `fix f`: `[f]`.
    Fix,
}

impl Builtin {
    /// How many parts, from the first, are evaluated before the rule fires.
    pub fn tested(self) -> usize {
        match self {
            Self::Binary(_) => 2,
            Self::If | Self::Case | Self::Fix => 1,
            Self::Cons => 0,
        }
    }

    /// The word or sign that a script writes, which also names the rule.
    pub fn symbol(self) -> &'static str {
        match self {
            Self::Binary(operator) => operator.symbol(),
            Self::If => "if",
            Self::Cons => "Cons",
            Self::Case => "case",
            Self::Fix => "fix",
        }
    }
}

/// Arithmetic and comparison.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum BinaryOp {
    /// `+`
    Add,
    /// `-`
    Sub,
    /// `*`
    Mul,
    /// `/`, rounding down.
    Div,
    /// `%`, with the sign of the divisor.
    Rem,
    /// `<=`
    Le,
    /// `<`
    Lt,
    /// `==`
    Eq,
    /// `>=`
    Ge,
    /// `>`
    Gt,
    /// `!=`
    Ne,
}

impl BinaryOp {
    /// Every operator.
    pub const ALL: [Self; 11] = {
        use BinaryOp::*;
        [Add, Sub, Mul, Div, Rem, Le, Lt, Eq, Ge, Gt, Ne]
    };

    /// The sign that a script writes.
    pub fn symbol(self) -> &'static str {
        match self {
            Self::Add => "+",
            Self::Sub => "-",
            Self::Mul => "*",
            Self::Div => "/",
            Self::Rem => "%",
            Self::Le => "<=",
            Self::Lt => "<",
            Self::Eq => "==",
            Self::Ge => ">=",
            Self::Gt => ">",
            Self::Ne => "!=",
        }
    }
}

/// Terms, commands and co-terms with control. Co-variables are indices like any variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Control {
    /// `μa. c`: `[λa. c]`.
    Mu,
    /// `μ[(x · a). c]`: `[λx. λa. c]`.
    MuMatch,
    /// `⟨t ‖ E⟩`: `[t, E]`.
    Command,
    /// `t · E`: `[t, E]`.
    Push,
}

/// Forms that appear only in an engine's states and in what is printed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Notation {
    /// `[t]`, printed as `t` and marked as the [`Text`](crate::Text)'s focus: the next redex.
    Focus,
    /// `let x = s in t`: `[s, λx. t]`.
    Let,
    /// The explicit substitution `t[x := s]`: `[λx. t, s]`.
    Substitution,
    /// `↑r`: `[r]`.
    Reflect,
    /// `↓R`: `[R]`.
    Reify,
}

impl Op {
    /// How many parts the operator has.
    pub fn arity(self) -> usize {
        use {Builtin::*, Control::*, Notation::*};
        match self {
            Self::Builtin(Fix)
            | Self::Control(Mu | MuMatch)
            | Self::Notation(Focus | Reflect | Reify) => 1,
            Self::Builtin(Binary(_) | Cons)
            | Self::Control(Command | Push)
            | Self::Notation(Let | Substitution) => 2,
            Self::Builtin(If | Case) => 3,
        }
    }
}

impl From<Builtin> for Op {
    fn from(builtin: Builtin) -> Self {
        Self::Builtin(builtin)
    }
}

impl From<BinaryOp> for Op {
    fn from(operator: BinaryOp) -> Self {
        Self::Builtin(Builtin::Binary(operator))
    }
}

impl From<Control> for Op {
    fn from(control: Control) -> Self {
        Self::Control(control)
    }
}

impl From<Notation> for Op {
    fn from(notation: Notation) -> Self {
        Self::Notation(notation)
    }
}
