//! The environment machines and the big-step evaluators, against their papers.

mod limits;
mod programs;
mod reference;
mod support;
mod theorems;
mod traces;
