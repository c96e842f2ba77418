//! Typed views over the lossless tree.

/// The aliases for trees, and a view for each rule that is listed.
///
/// A rule is `struct` and its one alternative, or `enum`, its name, and a variant and an alternative
/// for each. An alternative has its view's name, its production, its pattern, and for each field its
/// label's number, its name, how many it holds, and its view or `token`.
#[doc(hidden)]
#[macro_export]
#[cfg(feature = "alloc")]
macro_rules! __views {
    ($($form:ident $name:ident $rule:tt)*) => {
        /// A lossless tree.
        pub type Tree<'i> = $crate::tree::Tree<'i, Grammar>;
        /// One use of a rule in a [`Tree`].
        pub type Node<'t> = $crate::tree::Node<'t, Grammar>;
        /// A token in a [`Tree`].
        pub type Leaf<'t> = $crate::tree::Leaf<'t, Grammar>;

        /// Typed views of nodes. A part is `None` if it is optional and absent, or lost to an error.
        #[allow(unreachable_patterns, non_camel_case_types, clippy::all, clippy::pedantic)]
        pub mod view {
            $($crate::__view!($form $name $rule);)*
        }
    };
}

#[doc(hidden)]
#[macro_export]
#[cfg(not(feature = "alloc"))]
macro_rules! __views {
    ($($rule:tt)*) => {};
}

/// Views may be named `Option` or `Some`, so all paths here are whole.
#[doc(hidden)]
#[macro_export]
#[cfg(feature = "alloc")]
macro_rules! __view {
    (enum $name:ident { $($variant:ident $view:ident ($production:ident $($rest:tt)*))* }) => {
        /// A node of the rule with this name.
        #[derive(Clone, Copy, Debug)]
        pub enum $name<'t> {
            $(
                #[doc = $crate::__view!(@doc $production)]
                $variant($view<'t>),
            )*
        }

        impl<'t> $name<'t> {
            /// The view of `node`, if it is of this rule and not missing.
            pub fn cast(node: super::Node<'t>) -> ::core::option::Option<Self> {
                ::core::option::Option::Some(match node.production()? {
                    $(super::Production::$production => Self::$variant($view(node)),)*
                    _ => return ::core::option::Option::None,
                })
            }

            /// The node itself.
            pub fn node(self) -> super::Node<'t> {
                match self {
                    $(Self::$variant(view) => view.0,)*
                }
            }
        }

        $($crate::__view!(struct $view ($production $($rest)*));)*
    };
    (
        struct $name:ident
        ($production:ident $([$($pattern:tt)*] $(, $label:literal $field:ident $count:ident $view:ident)*)?)
    ) => {
        #[doc = $crate::__view!(@doc $production)]
        #[derive(Clone, Copy, Debug)]
        pub struct $name<'t>(super::Node<'t>);

        impl<'t> $name<'t> {
            /// The view of `node`, if it is of this kind.
            pub fn cast(node: super::Node<'t>) -> ::core::option::Option<Self> {
                (node.production()? == super::Production::$production).then_some(Self(node))
            }

            /// The node itself.
            pub fn node(self) -> super::Node<'t> {
                self.0
            }

            $(
                const PATTERN: &'static [[u32; 4]] = $crate::__table!(u32 $($pattern)*).as_chunks().0;
                $($crate::__view!(@field $label $field $count $view);)*
            )?
        }
    };
    (@field $label:literal $field:ident many $view:ident) => {
        #[doc = concat!("The parts labelled `", stringify!($field), "`.")]
        pub fn $field(self) -> impl ::core::iter::Iterator<Item = $crate::__view!(@type $view)> {
            $crate::__view!(@parts $view self.0, $label)
        }
    };
    (@field $label:literal $field:ident one $view:ident) => {
        #[doc = concat!("The part labelled `", stringify!($field), "`.")]
        pub fn $field(self) -> ::core::option::Option<$crate::__view!(@type $view)> {
            $crate::__view!(@parts $view self.0, $label).next()
        }
    };
    (@type token) => { super::Leaf<'t> };
    (@type $view:ident) => { $view<'t> };
    (@parts token $node:expr, $label:literal) => {
        $crate::__private::labelled_tokens($node, Self::PATTERN, $label)
    };
    (@parts $view:ident $node:expr, $label:literal) => {
        $crate::__private::labelled_nodes($node, Self::PATTERN, $label).filter_map($view::cast)
    };
    (@doc $production:ident) => {
        concat!("A node of `Production::", stringify!($production), "`.")
    };
}
