//! How a message's fields become bytes: in order, little-endian, with no padding.

use core::marker::PhantomData;

/// A type that can be a message's field.
pub trait Field: Sized {
    /// Its size on the wire.
    const LEN: usize;
    /// Its name in a [`Layout`]: `u8`, `u16`, `u32`, `i8`, `i16`, `f16`, `f32`, `bytes`, or the
    /// name of a one-byte code in [`crate::codes`].
    const TYPE: &'static str;
    /// Fills `bytes`, which is [`Self::LEN`] long.
    fn write(&self, bytes: &mut [u8]);
    /// Reads `bytes`, which is [`Self::LEN`] long.
    fn read(bytes: &[u8]) -> Self;
}

/// A frame's content.
pub trait Message: Sized {
    /// The byte that names it in a frame.
    const KIND: u8;
    /// The size of its fields together.
    const LEN: usize;
    /// Fills the first [`Self::LEN`] bytes.
    fn write(&self, bytes: &mut [u8]);
    /// Reads a payload. Bytes beyond the known fields are ignored, so that messages can grow.
    fn read(bytes: &[u8]) -> Option<Self>;
}

/// Where a field of type `T` is in the payload of an `M`. Each message has one for each field,
/// under the field's name. With them the chip writes a message as it goes, where a whole struct
/// would take twice the code.
pub struct Slot<M, T> {
    pub at: usize,
    types: PhantomData<fn(M, T)>,
}

impl<M, T: Field> Slot<M, T> {
    pub(crate) const fn new(name: &str, fields: &[(&str, usize)]) -> Self {
        let (mut index, mut at) = (0, 0);
        while !fields[index].0.eq_ignore_ascii_case(name) {
            at += fields[index].1;
            index += 1;
        }
        Self {
            at,
            types: PhantomData,
        }
    }

    #[inline(always)]
    pub fn write(self, payload: &mut [u8], value: T) {
        value.write(&mut payload[self.at..][..T::LEN]);
    }
}

/// A message that the robot answers, with [`Self::Reply`] or with [`crate::messages::Refused`].
pub trait Request: Message {
    type Reply: Message;
}

/// Describes a message to the generators of the app's codec and of the manual.
#[derive(Clone, Copy, Debug)]
pub struct Layout {
    pub name: &'static str,
    pub kind: u8,
    pub doc: &'static str,
    /// The name of the message that answers this one.
    pub reply: Option<&'static str>,
    pub fields: &'static [FieldLayout],
}

/// One field of a [`Layout`].
#[derive(Clone, Copy, Debug)]
pub struct FieldLayout {
    pub name: &'static str,
    /// See [`Field::TYPE`].
    pub ty: &'static str,
    pub len: usize,
    pub doc: &'static str,
}

macro_rules! numbers {
    ($($ty:ty),*) => {$(
        impl Field for $ty {
            const LEN: usize = size_of::<$ty>();
            const TYPE: &'static str = stringify!($ty);
            #[inline(always)]
            fn write(&self, bytes: &mut [u8]) {
                self.to_le_bytes().write(bytes);
            }
            #[inline(always)]
            fn read(bytes: &[u8]) -> Self {
                Self::from_le_bytes(Field::read(bytes))
            }
        }
    )*};
}
numbers!(u8, u16, u32, i8, i16, f32);

impl<const N: usize> Field for [u8; N] {
    const LEN: usize = N;
    const TYPE: &'static str = "bytes";
    #[inline(always)]
    fn write(&self, bytes: &mut [u8]) {
        bytes.copy_from_slice(self);
    }
    #[inline(always)]
    fn read(bytes: &[u8]) -> Self {
        let mut array = [0; N];
        array.copy_from_slice(bytes);
        array
    }
}

/// An IEEE 754 half-precision number: three significant digits at any scale, for a few shifts
/// where a scaled integer would cost the chip a multiplication and a conversion.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Half(pub u16);

impl Half {
    /// The difference between the two formats' exponent biases, in place in an `f32`.
    const REBIAS: u32 = (127 - 15) << 23;
    const LARGEST: u16 = 0x7BFF;

    /// Rounds to nearest. Anything below 2⁻¹⁴ becomes zero, and anything too large 65504.
    #[inline(never)]
    pub fn new(value: f32) -> Self {
        let sign = (value.to_bits() >> 16) as u16 & 0x8000;
        let rounded = (value.to_bits() & 0x7FFF_FFFF) + 0x1000;
        // Whole-byte shifts are free on the chip, so compare and cut on the upper half.
        let upper = (rounded >> 16) as u16;
        Self(if upper < (113 << 7) {
            0
        } else if upper >= (143 << 7) {
            sign | Self::LARGEST
        } else {
            sign | ((upper - (112 << 7)) << 3) | u16::from((rounded >> 8) as u8 >> 5)
        })
    }

    pub fn get(self) -> f32 {
        let magnitude = u32::from(self.0 & 0x7FFF);
        let value = if magnitude < 0x400 {
            magnitude as f32 / 16_777_216.0
        } else {
            f32::from_bits((magnitude << 13) + Self::REBIAS)
        };
        if self.0 & 0x8000 == 0 { value } else { -value }
    }
}

impl Field for Half {
    const LEN: usize = 2;
    const TYPE: &'static str = "f16";
    #[inline(always)]
    fn write(&self, bytes: &mut [u8]) {
        self.0.write(bytes);
    }
    #[inline(always)]
    fn read(bytes: &[u8]) -> Self {
        Self(Field::read(bytes))
    }
}

/// Declares messages: a struct for each, its codec, and `LAYOUTS`, which describes them all.
macro_rules! messages {
    ($(
        $(#[doc = $doc:literal])*
        $kind:literal $name:ident $(-> $reply:ident)? {
            $($(#[doc = $field_doc:literal])* $field:ident: $ty:ty,)*
        }
    )*) => {
        $(
            $(#[doc = $doc])*
            #[derive(Clone, Copy, Debug, Default, PartialEq)]
            pub struct $name {
                $($(#[doc = $field_doc])* pub $field: $ty,)*
            }

            #[allow(dead_code, non_upper_case_globals)]
            impl $name {
                const FIELDS: &[(&str, usize)] = &[$((stringify!($field), <$ty as Field>::LEN)),*];
                $(pub const $field: Slot<Self, $ty> = Slot::new(stringify!($field), Self::FIELDS);)*
            }

            impl Message for $name {
                const KIND: u8 = $kind;
                const LEN: usize = 0 $(+ <$ty as Field>::LEN)*;

                #[inline(always)]
                fn write(&self, bytes: &mut [u8]) {
                    let _rest = &mut bytes[..Self::LEN];
                    $(
                        let (field, _rest) = _rest.split_at_mut(<$ty as Field>::LEN);
                        self.$field.write(field);
                    )*
                }

                #[inline(always)]
                fn read(bytes: &[u8]) -> Option<Self> {
                    let _rest = bytes.get(..Self::LEN)?;
                    $(
                        let (field, _rest) = _rest.split_at(<$ty as Field>::LEN);
                        let $field = <$ty as Field>::read(field);
                    )*
                    Some(Self { $($field),* })
                }
            }

            $(impl Request for $name {
                type Reply = $reply;
            })?
        )*

        /// Every message, described.
        pub const LAYOUTS: &[Layout] = &[$(Layout {
            name: stringify!($name),
            kind: $kind,
            doc: concat!($($doc),*).trim_ascii(),
            reply: match &[$(stringify!($reply))?] as &[&str] {
                [reply] => Some(*reply),
                _ => None,
            },
            fields: &[$(FieldLayout {
                name: stringify!($field),
                ty: <$ty as Field>::TYPE,
                len: <$ty as Field>::LEN,
                doc: concat!($($field_doc),*).trim_ascii(),
            }),*],
        }),*];
    };
}
pub(crate) use messages;
