use super::lexer::Token;
use logos::Logos;

pub type Diagnostic = Span;

include!(concat!(env!("OUT_DIR"), "/generated.rs"));

impl<'a> ParserCallbacks<'a> for Parser<'a> {
    type Diagnostic = Span;
    type Context = ();

    fn create_tokens(_: &mut (), source: &'a str, _: &mut Vec<Span>) -> (Vec<Token>, Vec<Span>) {
        Token::lexer(source)
            .spanned()
            .map(|(token, span)| (token.unwrap_or(Token::Error), span))
            .unzip()
    }

    fn create_diagnostic(&self, span: Span, _: String) -> Span {
        span
    }
}
