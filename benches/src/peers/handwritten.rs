//! logos with hand-written recursive descent. The size comparison uses this file too.

use logos::{Lexer, Logos};

#[derive(Logos, Clone, Copy, Debug, PartialEq)]
#[logos(skip r"[ \t\r\n]+")]
pub enum Json {
    #[token("{")]
    OpenBrace,
    #[token("}")]
    CloseBrace,
    #[token("[")]
    OpenBracket,
    #[token("]")]
    CloseBracket,
    #[token(":")]
    Colon,
    #[token(",")]
    Comma,
    #[token("true")]
    True,
    #[token("false")]
    False,
    #[token("null")]
    Null,
    #[regex(r#""([^"\\\x00-\x1F]|\\["\\/bfnrt]|\\u[0-9A-Fa-f]{4})*""#)]
    String,
    #[regex(r"-?(0|[1-9][0-9]*)(\.[0-9]+)?([Ee][+-]?[0-9]+)?")]
    Number,
}

#[derive(Logos, Clone, Copy, Debug, PartialEq)]
#[logos(skip r"[ \t\r\n]+")]
pub enum Spl {
    #[token("begin")]
    Begin,
    #[token("end")]
    End,
    #[token("read")]
    Read,
    #[token("write")]
    Write,
    #[token("add")]
    Add,
    #[token(":=")]
    Becomes,
    #[token(";")]
    Semicolon,
    #[token(",")]
    Comma,
    #[token("(")]
    Open,
    #[token(")")]
    Close,
    #[regex("[A-Za-z_][A-Za-z0-9_]*")]
    Id,
    #[regex("[0-9]+")]
    Int,
}

#[derive(Logos, Clone, Copy, Debug, PartialEq)]
#[logos(skip r"[ \t\r\n]+")]
pub enum Arithmetic {
    #[token("+")]
    Plus,
    #[token("-")]
    Minus,
    #[token("*")]
    Star,
    #[token("(")]
    Open,
    #[token(")")]
    Close,
    #[regex("[0-9]+")]
    Int,
}

#[inline(always)]
fn next<'i, T: Logos<'i>>(lexer: &mut Lexer<'i, T>) -> Option<T> {
    lexer.next()?.ok()
}

#[inline(always)]
fn expect<'i, T: Logos<'i> + PartialEq>(lexer: &mut Lexer<'i, T>, token: T) -> Option<()> {
    (next(lexer)? == token).then_some(())
}

fn value(lexer: &mut Lexer<'_, Json>, first: Json) -> Option<()> {
    let close = match first {
        Json::OpenBrace => Json::CloseBrace,
        Json::OpenBracket => Json::CloseBracket,
        Json::True | Json::False | Json::Null | Json::String | Json::Number => return Some(()),
        _ => return None,
    };
    let mut token = next(lexer)?;
    if token == close {
        return Some(());
    }
    loop {
        if close == Json::CloseBrace {
            (token == Json::String).then_some(())?;
            expect(lexer, Json::Colon)?;
            token = next(lexer)?;
        }
        value(lexer, token)?;
        match next(lexer)? {
            Json::Comma => token = next(lexer)?,
            other => return (other == close).then_some(()),
        }
    }
}

pub fn is_json(text: &str) -> bool {
    let mut lexer = Json::lexer(text);
    next(&mut lexer).and_then(|first| value(&mut lexer, first)).is_some() && lexer.next().is_none()
}

fn program(lexer: &mut Lexer<'_, Spl>) -> Option<()> {
    let item =
        |lexer: &mut Lexer<'_, Spl>| matches!(next(lexer)?, Spl::Id | Spl::Int).then_some(());
    expect(lexer, Spl::Begin)?;
    loop {
        match next(lexer)? {
            Spl::End => return Some(()),
            Spl::Read => expect(lexer, Spl::Id)?,
            Spl::Write => item(lexer)?,
            Spl::Id => {
                expect(lexer, Spl::Becomes)?;
                expect(lexer, Spl::Add)?;
                expect(lexer, Spl::Open)?;
                loop {
                    item(lexer)?;
                    match next(lexer)? {
                        Spl::Comma => {}
                        Spl::Close => break,
                        _ => return None,
                    }
                }
            }
            _ => return None,
        }
        expect(lexer, Spl::Semicolon)?;
    }
}

pub fn is_spl(text: &str) -> bool {
    let mut lexer = Spl::lexer(text);
    program(&mut lexer).is_some() && lexer.next().is_none()
}

struct Calculator<'i> {
    lexer: Lexer<'i, Arithmetic>,
    token: Option<Result<Arithmetic, ()>>,
}

impl Calculator<'_> {
    fn eat(&mut self, token: Arithmetic) -> bool {
        let found = self.token == Some(Ok(token));
        if found {
            self.token = self.lexer.next();
        }
        found
    }

    fn sum(&mut self) -> Option<i64> {
        let mut sum = self.product()?;
        loop {
            if self.eat(Arithmetic::Plus) {
                sum = sum.wrapping_add(self.product()?);
            } else if self.eat(Arithmetic::Minus) {
                sum = sum.wrapping_sub(self.product()?);
            } else {
                return Some(sum);
            }
        }
    }

    fn product(&mut self) -> Option<i64> {
        let mut product = self.operand()?;
        while self.eat(Arithmetic::Star) {
            product = product.wrapping_mul(self.operand()?);
        }
        Some(product)
    }

    fn operand(&mut self) -> Option<i64> {
        let text = self.lexer.slice();
        if self.eat(Arithmetic::Int) {
            text.parse().ok()
        } else if self.eat(Arithmetic::Minus) {
            self.operand().map(i64::wrapping_neg)
        } else if self.eat(Arithmetic::Open) {
            self.sum().filter(|_| self.eat(Arithmetic::Close))
        } else {
            None
        }
    }
}

pub fn evaluate(text: &str) -> Option<i64> {
    let mut lexer = Arithmetic::lexer(text);
    let mut calculator = Calculator { token: lexer.next(), lexer };
    calculator.sum().filter(|_| calculator.token.is_none())
}
