//! Evaluates on a small thread, with all the code that the generator can write.

macro_rules! calculator {
    ($module:ident) => {
        llgen_runtime::include_parser!($module);

        impl $module::Actions<'_> for Calculator {
            type Expr = i64;
            type Error = std::num::ParseIntError;
            fn expr_add(&mut self, a: i64, b: i64) -> Value {
                Ok(a + b)
            }
            fn expr_sub(&mut self, a: i64, b: i64) -> Value {
                Ok(a - b)
            }
            fn expr_mul(&mut self, a: i64, b: i64) -> Value {
                Ok(a * b)
            }
            fn expr_neg(&mut self, a: i64) -> Value {
                Ok(-a)
            }
            fn expr_group(&mut self, a: i64) -> Value {
                Ok(a)
            }
            fn expr_int(&mut self, digits: $module::Lexeme) -> Value {
                digits.parse()
            }
        }
    };
}

struct Calculator;
type Value = Result<i64, std::num::ParseIntError>;
calculator!(calc);
calculator!(descent);

fn main() {
    let work = || {
        let text = format!("2 + {}3 * -4{} ", "(".repeat(60), ")".repeat(60));
        let values = [calc::evaluate(&text, &mut Calculator).ok(), descent::evaluate(&text, &mut Calculator).ok()];
        println!("{values:?} {}", calc::Parser::new().tree(&text).errors().len());
    };
    std::thread::Builder::new().stack_size(256 << 10).spawn(work).unwrap().join().unwrap();
}
