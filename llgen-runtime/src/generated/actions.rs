//! What joins a generated `Actions` trait to the stack of values.

/// The API for actions, and the code that calls them.
///
/// `values` are the associated types; each is a variant of the enum of values. `starts` has the one
/// that each start rule gives, if any. `labelled` are the tokens that leave an entry, and `valued`
/// the tables' rules that do. An operation has its number, the types it uses, and its arguments for
/// `__operation`.
#[doc(hidden)]
#[macro_export]
macro_rules! __actions {
    (
        values [$($type:ident)*], output $output:tt, depth $depth:literal, #[$inline:meta]
        starts [$($start:ty: $start_output:tt),*], labelled [$($token:pat),*], valued [$($rule:pat),*];
        $($index:literal [$($used:ident)*] $operation:ident $arguments:tt)*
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
        ) -> Result<$crate::__actions!(@type A $output), Failure<A::Error>> {
            Parser::new().evaluate(input, actions)
        }

        #[allow(unused, unreachable_patterns, unreachable_pub, clippy::all, clippy::pedantic)]
        mod glue {
            use super::*;

            // A stream keeps values longer than `'i`, so they cannot be named through `Actions<'i>`.
            // One parameter stands for all their types, or compile time would be cubic in them.
            pub trait Types {
                $(type $type;)*
            }

            impl<$($type),*> self::Types for ($($type,)*) {
                $(type $type = $type;)*
            }

            pub trait TypesOf<'i, A: Actions<'i>>: Types<$($type = A::$type),*> {}

            impl<'i, A: Actions<'i>> TypesOf<'i, A> for ($(A::$type,)*) {}

            #[allow(non_camel_case_types)]
            pub enum Value<T: Types> {
                $($type(T::$type),)*
                never(::core::convert::Infallible, ::core::marker::PhantomData<fn(T)>),
            }

            $(
                impl<T: Types> rt::Yields<Value<T>> for $start {
                    type Output = $crate::__actions!(@type T $start_output);

                    fn output(value: Option<Value<T>>) -> Option<Self::Output> {
                        $crate::__operation!(@unwrap $start_output value)
                    }
                }
            )*

            #[$inline]
            fn operate<'i, A: Actions<'i>, T: TypesOf<'i, A>>(
                action: usize,
                next: usize,
                values: &mut rt::Values<'_, Value<T>>,
                texts: impl rt::Texts<'i, Grammar>,
                actions: &mut A,
            ) -> Result<(), (usize, A::Error)> {
                match action {
                    $($index => {
                        // Each is a function, since one large body is slow to check.
                        #[inline(always)]
                        fn run<'i, A: Actions<'i>, T: Types<$($used = A::$used),*>>(
                            next: usize,
                            values: &mut rt::Values<'_, Value<T>>,
                            texts: impl rt::Texts<'i, Grammar>,
                            actions: &mut A,
                        ) -> Result<(), (usize, A::Error)> {
                            $crate::__operation!($operation $arguments next values texts actions)
                        }
                        run::<A, T>(next, values, texts, actions)
                    })*
                    _ => Ok(()),
                }
            }

            impl<'i, A: Actions<'i>> rt::Act<'i, A> for Grammar {
                type Value = Value<($(A::$type,)*)>;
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
                    operate(action, next, values, texts, actions)
                }
            }
        }
    };
    (@type $owner:ident ()) => { () };
    (@type $owner:ident $type:ident) => { $owner::$type };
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
