//! A configuration as a row of a table: focus, environment, stack and store.

use std::collections::{BTreeMap, VecDeque};

use lazyrun_term::{Budget, Column, Limit, Precedence, Printer, State, Stop, Text};

use super::{Cell, Closure, Configuration, Content, Frame, Mode, Normal, NormalForms, Value};
use crate::env::Env;
use crate::fresh::in_digits;

impl State for Configuration {
    fn show(&self, width: usize, budget: &Budget) -> Result<Vec<Column>, Stop> {
        let mut writer = Writer { forms: &self.normal_forms, mentioned: VecDeque::new(), budget };
        let [mut focus, mut env, mut stack, mut store] = [(); 4].map(|()| Text::with_width(width));
        match &self.mode {
            Mode::Evaluate(closure) => {
                focus.push("▽ ");
                writer.term(closure, &mut focus)?;
                writer.env(&closure.env, &mut env);
            }
            Mode::Return(value) => {
                focus.push("△ ");
                writer.value(value, &mut focus)?;
            }
        }
        for frame in self.stack.iter().rev() {
            if stack.is_cut() {
                break;
            }
            writer.frame(frame, &mut stack)?;
            stack.push(" :: ");
        }
        stack.push("[]");
        writer.store(&mut store, width)?;
        let columns = [("Focus", focus), ("Env", env), ("Stack", stack), ("Store", store)];
        Ok(columns.map(|(heading, text)| Column { heading, text }).into())
    }
}

struct Writer<'a> {
    forms: &'a NormalForms,
    /// The cells written so far, whose contents the store will show.
    mentioned: VecDeque<Cell>,
    budget: &'a Budget,
}

impl Writer<'_> {
    fn term(&self, Closure { term, env }: &Closure, text: &mut Text) -> Result<(), Limit> {
        let mut names =
            Vec::from_iter(env.iter().take(term.loose() as usize).map(|(name, _)| name));
        names.reverse();
        Printer::new(self.budget).context(&names).write(term, text)
    }

    fn normal(&self, normal: Normal, precedence: Precedence, text: &mut Text) -> Result<(), Limit> {
        let term = self.forms.to_term(normal, self.budget)?;
        Printer::new(self.budget).precedence(precedence).write(&term, text)
    }

    fn cell(&mut self, cell: &Cell, text: &mut Text) {
        text.push(&location(cell.number()));
        self.mentioned.push_back(cell.clone());
    }

    fn env(&mut self, env: &Env<Cell>, text: &mut Text) {
        text.push("[");
        for (position, (name, cell)) in env.iter().enumerate() {
            if text.is_cut() {
                break;
            }
            text.push(&format!("{}{name} ↦ ", if position > 0 { ", " } else { "" }));
            self.cell(cell, text);
        }
        text.push("]");
    }

    fn closure(&mut self, closure: &Closure, text: &mut Text) -> Result<(), Limit> {
        text.push("(");
        self.term(closure, text)?;
        text.push(", ");
        self.env(&closure.env, text);
        text.push(")");
        Ok(())
    }

    fn value(&mut self, value: &Value, text: &mut Text) -> Result<(), Limit> {
        match value {
            Value::Normal(normal) => self.normal(*normal, Precedence::Open, text),
            Value::Function(cell, closure) => {
                self.cell(cell, text);
                text.push(" := ");
                self.closure(closure, text)
            }
        }
    }

    fn frame(&mut self, frame: &Frame, text: &mut Text) -> Result<(), Limit> {
        match frame {
            Frame::Argument(closure) => {
                text.push("□ ");
                self.closure(closure, text)?;
            }
            Frame::Function(neutral) => {
                self.normal(*neutral, Precedence::Application, text)?;
                text.push(" □");
            }
            Frame::Body(variable) => text.push(&format!("λ{}. □", self.forms.names(*variable).1)),
            Frame::Update(cell) => text.push(&format!("{} := □", location(cell.number()))),
        }
        Ok(())
    }

    /// The cells that the other columns lead to, newest first. An empty one is left out.
    fn store(&mut self, text: &mut Text, width: usize) -> Result<(), Limit> {
        let mut entries = BTreeMap::new();
        let mut room = width;
        while room > 0
            && let Some(cell) = self.mentioned.pop_front()
        {
            let mut entry = Text::with_width(width);
            entry.push(&format!("{} ↦ ", location(cell.number())));
            let content = cell.content().clone();
            match content {
                _ if entries.contains_key(&cell.number()) => continue,
                Content::Empty => continue,
                Content::Thunk(closure) => self.closure(&closure, &mut entry)?,
                Content::Done(value) => {
                    self.value(&value, &mut entry)?;
                    entry.push(" ✓");
                }
            }
            room = room.saturating_sub(entry.as_str().chars().count());
            entries.insert(cell.number(), entry);
        }
        text.push("[");
        for (position, entry) in entries.values().rev().enumerate() {
            text.push(if position > 0 { ", " } else { "" });
            text.append(entry);
        }
        text.push("]");
        Ok(())
    }
}

fn location(number: u64) -> String {
    format!("ℓ{}", in_digits(number, "₀₁₂₃₄₅₆₇₈₉"))
}
