//! The 24 ways to screw the sensor down square.
//!
//! The robot's axes are X forward, Y left and Z up. A mounting is named by the chip's axis that
//! points forward and then the one that points up: `+x+z` is the usual one.

/// The name of each value of the setting `mounting`.
pub const NAMES: &[(u8, &str)] = &[
    (0, "+x+z"),
    (1, "+x-z"),
    (2, "+x+y"),
    (3, "+x-y"),
    (4, "-x+z"),
    (5, "-x-z"),
    (6, "-x+y"),
    (7, "-x-y"),
    (8, "+y+x"),
    (9, "+y-x"),
    (10, "+y+z"),
    (11, "+y-z"),
    (12, "-y+x"),
    (13, "-y-x"),
    (14, "-y+z"),
    (15, "-y-z"),
    (16, "+z+y"),
    (17, "+z-y"),
    (18, "+z+x"),
    (19, "+z-x"),
    (20, "-z+y"),
    (21, "-z-y"),
    (22, "-z+x"),
    (23, "-z-x"),
];

/// One of the chip's axes, or its opposite.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Axis {
    /// 0 to 2 for X to Z.
    pub index: u8,
    pub negated: bool,
}

/// The chip's axes that point forward, left and up.
pub fn axes(mounting: u8) -> [Axis; 3] {
    let next = |index: u8| if index >= 2 { 0 } else { index + 1 };
    let forward = Axis {
        index: mounting >> 3,
        negated: mounting & 4 != 0,
    };
    let (second, third) = (next(forward.index), next(next(forward.index)));
    let (exchanged, up_negated) = (mounting & 2 != 0, mounting & 1 != 0);
    let (left, up) = if exchanged {
        (third, second)
    } else {
        (second, third)
    };
    // Left is up × forward, so each flip or exchange among the others flips it.
    [
        forward,
        Axis {
            index: left,
            negated: forward.negated ^ up_negated ^ exchanged,
        },
        Axis {
            index: up,
            negated: up_negated,
        },
    ]
}
