//! A generated type in `serde`: the map from its parameters' names to their values.

/// Implements `serde`'s traits for a generated type, given a variable for each parameter.
#[cfg(feature = "serde")]
#[doc(hidden)]
#[macro_export]
macro_rules! __with_serde_v1 {
    ($name:ty) => {
        $crate::__with_serde_v1!(@ $name, |_| [], |[]| ::core::result::Result::Ok(<$name>::default()));
    };
    ($name:ty, $($value:ident),+) => {
        $crate::__with_serde_v1!(@ $name, <$name>::parameters, |[$($value),+]| <$name>::new($($value),+));
    };
    (@ $name:ty, $values:expr, $new:expr) => {
        impl $crate::__v1::serde::Serialize for $name {
            fn serialize<__W: $crate::__v1::serde::Serializer>(&self, writer: __W) -> ::core::result::Result<__W::Ok, __W::Error> {
                $crate::__v1::write_parameters(writer, Self::PARAMETERS, &($values)(self))
            }
        }

        impl<'de> $crate::__v1::serde::Deserialize<'de> for $name {
            fn deserialize<__R: $crate::__v1::serde::Deserializer<'de>>(reader: __R) -> ::core::result::Result<Self, __R::Error> {
                $crate::__v1::read_parameters(reader, Self::PARAMETERS, $new)
            }
        }
    };
}

/// Does nothing, since the feature `serde` is off.
#[cfg(not(feature = "serde"))]
#[doc(hidden)]
#[macro_export]
macro_rules! __with_serde_v1 {
    ($($unused:tt)*) => {};
}

#[cfg(feature = "serde")]
pub(crate) mod enabled {
    use alloc::string::String;
    use core::fmt;

    use serde::de::{Error as _, MapAccess, Visitor};
    use serde::{Deserializer, Serializer};

    use crate::basis::{Error, Parameter};

    /// Writes each value under its parameter's name.
    pub fn write_parameters<W: Serializer>(
        writer: W,
        parameters: &[Parameter],
        values: &[f64],
    ) -> Result<W::Ok, W::Error> {
        writer.collect_map(parameters.iter().map(|parameter| &parameter.name).zip(values))
    }

    /// Reads exactly these parameters, in any order, and hands their values to `new`.
    pub fn read_parameters<'de, R: Deserializer<'de>, B, const N: usize>(
        reader: R,
        parameters: &[Parameter],
        new: impl FnOnce([f64; N]) -> Result<B, Error>,
    ) -> Result<B, R::Error> {
        new(reader.deserialize_map(Values::<N>(parameters))?).map_err(R::Error::custom)
    }

    struct Values<'p, const N: usize>(&'p [Parameter]);

    impl<'de, const N: usize> Visitor<'de> for Values<'_, N> {
        type Value = [f64; N];

        fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
            f.write_str("a map from the parameters' names to numbers")
        }

        fn visit_map<M: MapAccess<'de>>(self, mut map: M) -> Result<[f64; N], M::Error> {
            let mut values = [None; N];
            while let Some(name) = map.next_key::<String>()? {
                let refusal = |why: &str| M::Error::custom(format_args!("the parameter `{name}` {why}"));
                let index = self
                    .0
                    .iter()
                    .position(|parameter| parameter.name == name)
                    .ok_or_else(|| refusal("is unknown"))?;
                if values[index].replace(map.next_value::<f64>()?).is_some() {
                    return Err(refusal("is given twice"));
                }
            }
            match values.iter().position(Option::is_none) {
                Some(index) => {
                    Err(M::Error::custom(format_args!("the parameter `{}` is missing", self.0[index].name)))
                }
                None => Ok(values.map(Option::unwrap_or_default)),
            }
        }
    }
}
