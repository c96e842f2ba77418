//! Stands for `caches.rs` where there is no heap. No value of [`Caches`] can exist then.
#![allow(missing_docs, unused_variables, clippy::unused_self)]

use crate::engine::context::DeadEnd;
use crate::engine::probe::base::Base;
use crate::engine::question::{Answer, Next, Question, Style};
use crate::engine::stack::{Frames, SlotOf};
use crate::lexer::source::Source;
use crate::tables::code::Item;
use crate::tables::program::Program;
use crate::tables::token::Kind;
use core::marker::PhantomData;

type Key = (Item, Question, Style);

pub enum Caches {}

impl Caches {
    pub(crate) fn recall<P: Program>(
        &mut self,
        program: P,
        key: Key,
        frames: &[SlotOf<P>],
        source: &impl Source,
    ) -> Option<(Option<Answer>, usize)> {
        None
    }

    pub(crate) fn note_work(&mut self, tokens: usize, steps: usize) {}

    pub(crate) fn is_overdue(&self) -> bool {
        false
    }

    pub(crate) fn follow_route(
        &mut self,
        used: &mut usize,
        question: Question,
        offset: usize,
    ) -> Option<usize> {
        None
    }

    pub(crate) fn backtrack<P: Program>(
        &mut self,
        program: P,
        stack: Frames<'_, P>,
        question: Question,
        source: &impl Source,
        is_exact: bool,
    ) -> Option<DeadEnd<P::Bits>> {
        None
    }
}

pub struct Recorder<'a>(PhantomData<&'a mut Caches>);

impl<'a> Recorder<'a> {
    pub fn new(program: impl Program, caches: Option<&'a mut Caches>, key: Key) -> Self {
        Self(PhantomData)
    }

    pub fn record(&mut self, token: Kind, read: usize, base: &Base<'_, impl Program>, next: Next) {}

    pub fn stop(&mut self) {}

    pub fn note_work(&mut self, tokens: usize, steps: usize) {}

    pub fn is_overdue(&self) -> bool {
        false
    }
}
