//! What joins a generated `Actions` trait to the stack of values.

/// The API for actions, and the code that calls them.
///
/// `values` names a variant of the enum of values for each associated type. `starts` has the variant
/// that each start rule gives, if any. `labelled` are the tokens that leave an entry, and `valued`
/// the tables' rules that do. The numbered operations are those of `__operation`.
#[doc(hidden)]
#[macro_export]
macro_rules! __actions {
    (
        values [$($variant:ident $type:ident)*], output $output:tt, depth $depth:literal,
        starts $starts:tt, labelled [$($token:pat),*], valued [$($rule:pat),*];
        $($index:literal $operation:ident $arguments:tt)*
    ) => {
        /// A syntax error, or an action's error `E` with its place.
        pub type Failure<E> = $crate::Failure<Grammar, E>;
        /// How many values the default stack of values holds.
        #[allow(clippy::unreadable_literal)]
        pub const VALUE_DEPTH: usize = $depth;
        /// Runs the actions `A` on input that comes in chunks.
        pub type ActionStream<A, const BUFFER: usize, const DEPTH: usize = STACK_DEPTH, const VALUES: usize = VALUE_DEPTH, R = Recovery, E = Grammar> =
            $crate::ActionStream<E, R, rt::ValueOf<'static, E, A>, BUFFER, DEPTH, VALUES>;

        /// Computes the value of `input` with a default [`Parser`].
        ///
        /// # Errors
        /// The first syntax error, or the first error of an action.
        #[allow(clippy::result_large_err)]
        pub fn evaluate<'i, A: Actions<'i>>(
            input: impl $crate::Input<'i, Grammar>,
            actions: &mut A,
        ) -> Result<$crate::__actions!(@output $output), Failure<A::Error>> {
            Parser::new().evaluate(input, actions)
        }

        #[allow(unused, unreachable_patterns, unreachable_pub, clippy::all, clippy::pedantic)]
        mod glue {
            use super::*;

            pub enum Value<$($variant),*> {
                $($variant($variant)),*
            }

            $crate::__actions!(@starts [$($variant)*] $starts);

            impl<'i, A: Actions<'i>> rt::Act<'i, A> for Grammar {
                type Value = Value<$(A::$type),*>;
                type Error = A::Error;
                type Entries = [rt::Entry<Self::Value>; VALUE_DEPTH];
                const ENTRIES: Self::Entries = [const { rt::Entry::EMPTY }; VALUE_DEPTH];

                #[inline(always)]
                fn has_label(token: u16) -> bool {
                    false $(|| matches!(token, $token))*
                }

                fn has_value(rule: usize) -> bool {
                    false $(|| matches!(rule, $rule))*
                }

                #[inline(always)]
                fn act(
                    action: usize,
                    next: usize,
                    values: &mut rt::Values<'_, Self::Value>,
                    texts: impl rt::Texts<'i, Self>,
                    actions: &mut A,
                ) -> Result<(), (usize, A::Error)> {
                    match action {
                        $($index => $crate::__operation!($operation $arguments next values texts actions),)*
                        _ => Ok(()),
                    }
                }
            }
        }
    };
    (@output ()) => { () };
    (@output $type:ident) => { A::$type };
    (@starts $variants:tt [$($start:ty: $output:tt),*]) => {
        $($crate::__actions!(@start $variants $start, $output);)*
    };
    (@start [$($variant:ident)*] $start:ty, $output:tt) => {
        impl<$($variant),*> rt::Yields<Value<$($variant),*>> for $start {
            type Output = $output;

            fn output(value: Option<Value<$($variant),*>>) -> Option<$output> {
                $crate::__operation!(@unwrap $output value)
            }
        }
    };
}

/// One operation on the stack of values; `Values` explains them and their numbers.
///
/// `reduce` has the method, the variant of its value or `()`, the number of entries, the entries
/// that are no argument, and for each argument its entry, how many it holds, and its variant or
/// `token`.
#[doc(hidden)]
#[macro_export]
macro_rules! __operation {
    (reserve ($count:literal $lift:literal) $next:ident $values:ident $($rest:tt)*) => {
        Ok($values.reserve($count, $lift, $next))
    };
    (reserve_late ($count:literal $lift:literal) $next:ident $values:ident $($rest:tt)*) => {
        Ok($values.reserve($count, $lift, $values.last_start()))
    };
    (remove ($lift:literal) $next:ident $values:ident $($rest:tt)*) => {
        Ok($values.remove($lift))
    };
    (store ($distance:literal $lift:literal) $next:ident $values:ident $($rest:tt)*) => {
        Ok($values.store($distance, $lift))
    };
    (
        fold ($method:ident $list:ident $item:ident $distance:literal $lift:literal)
        $next:ident $values:ident $texts:ident $actions:ident
    ) => {
        $values.fold(
            $distance,
            $lift,
            || Value::$list(Default::default()),
            #[inline(always)]
            |list, item| match list {
                Value::$list(list) => {
                    Some(A::$method($actions, list, $crate::__operation!(@one $item item, $texts)))
                }
                _ => None,
            },
        )
    };
    (
        reduce ($method:ident $output:tt $length:literal [$($unused:literal)*]
            $(, $entry:literal $count:ident $variant:ident)*)
        $next:ident $values:ident $texts:ident $actions:ident
    ) => {
        $values.reduce::<$length, _>(
            $crate::__operation!(@has_value $output),
            #[inline(always)]
            |entries| {
                $(entries[$unused].clear();)*
                let outcome = A::$method(
                    $actions,
                    $($crate::__operation!(@$count $variant entries[$entry], $texts)),*
                );
                Some(match outcome {
                    Ok(value) => Ok($crate::__operation!(@wrap $output value)),
                    Err(error) => Err(error),
                })
            },
        )
    };
    (@one $variant:ident $entry:expr, $texts:ident) => {
        match $crate::__operation!(@optional $variant $entry, $texts) {
            Some(value) => value,
            None => return None,
        }
    };
    (@many $variant:ident $entry:expr, $texts:ident) => {
        $crate::__operation!(@optional $variant $entry, $texts).unwrap_or_default()
    };
    (@optional token $entry:expr, $texts:ident) => { $entry.token::<Grammar>($texts) };
    (@optional $variant:ident $entry:expr, $texts:ident) => {
        $crate::__operation!(@unwrap $variant $entry.value())
    };
    (@unwrap () $value:expr) => { Some(()) };
    (@unwrap $variant:ident $value:expr) => {
        match $value {
            Some(Value::$variant(value)) => Some(value),
            // It is `None`; a drop would keep the value out of registers.
            other => {
                ::core::mem::forget(other);
                None
            }
        }
    };
    (@has_value ()) => { false };
    (@has_value $variant:ident) => { true };
    (@wrap () $value:ident) => { None };
    (@wrap $variant:ident $value:ident) => { Some(Value::$variant($value)) };
}
