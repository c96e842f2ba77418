//! The language servers: the protocol, over what `editor` knows.

mod document;
mod finding;
mod language;
mod navigation;
mod question;
mod server;
mod session;
mod specs;
mod transport;
mod workspace;

use crate::run::Runner;
use language::Language;
use server::Server;
use std::path::PathBuf;
use std::sync::mpsc;

pub use server::Ending;

/// What the files are that a server is for.
pub enum Subject<'a> {
    Specs,
    /// The language of the spec at this path, which may change meanwhile.
    LanguageOf(PathBuf),
    Language(Box<dyn Runner + 'a>),
}

/// Serves on stdio until the editor is done.
pub fn serve(subject: Subject<'_>) -> std::io::Result<Ending> {
    let (sender, messages) = mpsc::channel();
    let listen = move || {
        let mut input = std::io::stdin().lock();
        std::iter::from_fn(|| transport::receive(&mut input))
            .try_for_each(|message| sender.send(message).ok())
    };
    std::thread::Builder::new().spawn(listen)?;
    Ok(match subject {
        Subject::Specs => Server::run(&mut specs::Specs::default(), &messages),
        Subject::LanguageOf(spec) => Server::run(&mut Language::following(spec), &messages),
        Subject::Language(runner) => Server::run(&mut Language::fixed(runner), &messages),
    })
}
