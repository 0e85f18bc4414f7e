//! What `scene.js` draws: in a report, and live in the app, which gets it as JSON.

use serde::Serialize;

/// The robot's proportions, and its room.
#[derive(Clone, Copy, Debug, Serialize)]
pub struct Shape {
    pub wheel_radius_m: f64,
    /// From one tyre's middle to the other's.
    pub track_m: f64,
    /// From the axle to the top of the body.
    pub height_m: f64,
    /// From the body's back to its front.
    pub depth_m: f64,
    /// The skid's tip: above, and ahead of, the axle.
    pub skid_m: Option<[f64; 2]>,
    /// The sonar's height above the axle.
    pub sonar_height_m: Option<f64>,
    /// From where it starts to the walls: ahead, left, behind and right.
    pub walls_m: [Option<f64>; 4],
}

/// The robot at one instant. X is where it first faces, Y is to its left, and pitch is forward.
#[derive(Clone, Copy, Debug, Serialize)]
pub struct Pose {
    pub time_s: f64,
    pub x_m: f64,
    pub y_m: f64,
    /// How far the tyres are off the floor.
    pub lift_m: f64,
    pub yaw_rad: f64,
    pub pitch_rad: f64,
    pub speed_m_s: f64,
    /// How far the left and the right wheel have turned.
    pub wheels_rad: [f64; 2],
    /// The pulses so far on the left and the right STEP pin, in either direction.
    pub steps: [u64; 2],
    pub led: bool,
    /// Whether a hand or a prop holds it.
    pub held: bool,
    /// From the sonar to what it would hear.
    pub sonar_m: Option<f64>,
}

/// One picture of an animation.
#[derive(Clone, Copy, Debug)]
pub struct Frame {
    pub pose: Pose,
    /// The impulse of a push that began since the previous frame, or 0.
    pub push_n_s: f64,
    /// How far above the axle that push lands.
    pub push_height_m: f64,
}

/// A run to play back.
#[derive(Clone, Debug)]
pub struct Animation {
    pub shape: Shape,
    /// In order of time.
    pub frames: Vec<Frame>,
}

impl Animation {
    /// Numbers only, so it is safe inside a `script` element. `report.js` names the columns.
    pub(crate) fn to_json(&self) -> String {
        let frames = Vec::from_iter(self.frames.iter().map(row));
        serde_json::json!({ "shape": self.shape, "frames": frames }).to_string()
    }
}

fn row(frame: &Frame) -> Vec<f64> {
    let pose = &frame.pose;
    list(&[
        pose.time_s,
        pose.x_m,
        pose.y_m,
        pose.lift_m,
        pose.yaw_rad,
        pose.pitch_rad,
        pose.speed_m_s,
        pose.wheels_rad[0],
        pose.wheels_rad[1],
        f64::from(pose.led),
        f64::from(pose.held),
        frame.push_n_s,
        frame.push_height_m,
        pose.sonar_m.unwrap_or(0.0),
    ])
}

fn list(values: &[f64]) -> Vec<f64> {
    let short = |value: &f64| {
        if value.is_finite() {
            (value * 1e4).round() / 1e4
        } else {
            0.0
        }
    };
    values.iter().map(short).collect()
}
