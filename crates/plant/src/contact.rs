//! What the body itself runs into: the floor, with a top edge or its skid, and the walls.

use crate::Params;
use crate::maths::sin_cos;
use crate::rigid::{Attitude, Freedoms, RigidBody};

/// How fast a point of the body rings against what it meets, and the damping ratio of that.
const RINGING_RAD_S: f64 = 300.0;
const DAMPING: f64 = 0.35;
const BODY_FRICTION: f64 = 0.5;
/// Below this speed, friction on the floor is viscous, which keeps it from chattering.
const CREEP_M_S: f64 = 0.01;
/// The way to each of a room's walls, along X and Y.
pub const WALL_NORMALS: [[f64; 2]; 4] = [[1.0, 0.0], [0.0, 1.0], [-1.0, 0.0], [0.0, -1.0]];

/// A point of the upright body: above, and ahead of, the axle.
type Point = (f64, f64);

/// Where the robot is in a time step.
#[derive(Clone, Copy, Debug)]
pub struct Placed<'a> {
    pub attitude: &'a Attitude,
    /// The sine and the cosine of the pitch.
    pub pitch: (f64, f64),
    pub heave_m: f64,
    pub path_m: [f64; 2],
    pub rate: &'a Freedoms,
}

impl Placed<'_> {
    /// How far ahead of the axle a point is now, and how far above it.
    pub fn locate(&self, (height, ahead): Point) -> (f64, f64) {
        let (sin, cos) = self.pitch;
        (height * sin + ahead * cos, height * cos - ahead * sin)
    }

    /// The cosine of the heading's angle to a wall's normal, and the axle's distance from that wall.
    pub fn facing(&self, [x, y]: [f64; 2], wall_m: f64) -> (f64, f64) {
        let (sin, cos) = self.attitude.heading;
        (
            x * cos + y * sin,
            wall_m - x * self.path_m[0] - y * self.path_m[1],
        )
    }
}

/// The robot's outline, and what it has touched.
#[derive(Clone, Debug)]
pub struct Outline {
    /// Whether a top edge is on the floor, and whether the skid is.
    pub lying: bool,
    pub on_skid: bool,
    /// How fast it was tipping when the skid last came down.
    pub touchdown_rad_s: f64,
    pub has_hit_wall: bool,
    /// The front one of the top edges.
    corner: Point,
    skid: Option<Point>,
    skid_rad: f64,
    skid_friction: f64,
    walls: Vec<([f64; 2], f64)>,
    radius: f64,
    half_track: f64,
    /// About the centre of the whole mass.
    inertia: f64,
    mass: f64,
}

impl Outline {
    pub fn new(params: &Params, body: &RigidBody) -> Self {
        let wheels = &params.wheels;
        let walls = WALL_NORMALS.into_iter().zip(params.room.walls_m());
        Self {
            lying: false,
            on_skid: false,
            touchdown_rad_s: 0.0,
            has_hit_wall: false,
            corner: (params.body.height(wheels), params.body.depth_m / 2.0),
            skid: params.skid.tip_m(wheels.radius()),
            skid_rad: params.skid.angle_deg.to_radians(),
            skid_friction: params.skid.friction,
            walls: walls
                .filter_map(|(normal, wall_m)| Some((normal, wall_m?)))
                .collect(),
            radius: wheels.radius(),
            half_track: wheels.track_m / 2.0,
            inertia: body.pitch_inertia - body.moment.powi(2) / body.mass,
            mass: body.mass,
        }
    }

    /// How far along the path the body's top is from the axle, and its speed.
    pub fn top(&self, pitch_rad: f64, rate_rad_s: f64) -> (f64, f64) {
        let (height, (sin, cos)) = (self.corner.0, sin_cos(pitch_rad));
        (height * sin, height * cos * rate_rad_s)
    }

    /// The pitch from the floor's normal at which the body touches the floor.
    pub fn lying_rad(&self) -> f64 {
        let (height, ahead) = self.corner;
        (-self.radius / height.hypot(ahead)).acos() - ahead.atan2(height)
    }

    /// The nearest to a pitch that the floor allows.
    pub fn reachable_rad(&self, pitch_rad: f64) -> f64 {
        let is_past_skid = self.skid.is_some() && pitch_rad / self.skid_rad > 1.0;
        let pitch_rad = if is_past_skid {
            self.skid_rad
        } else {
            pitch_rad
        };
        crate::maths::limit(pitch_rad, self.lying_rad())
    }

    /// Adds the forces of all that it touches.
    #[inline]
    pub fn touch(&mut self, at: &Placed<'_>, lifted: bool, force: &mut Freedoms) {
        let (height, ahead) = self.corner;
        let lower = (height, ahead.copysign(at.pitch.0));
        let radius = self.radius;
        let is_down = |point| !lifted && radius + at.heave_m + at.locate(point).1 < 0.0;
        self.lying = is_down(lower);
        if self.lying {
            self.land(at, lower, BODY_FRICTION, force);
        }
        let skid = self.skid.filter(|&tip| is_down(tip));
        if let Some(tip) = skid {
            self.land(at, tip, self.skid_friction, force);
            if !self.on_skid {
                self.touchdown_rad_s = at.rate.pitch.abs();
            }
        }
        self.on_skid = skid.is_some();
        if !self.walls.is_empty() {
            self.bump(at, force);
        }
    }

    /// The force of a spring and a damper on a point.
    fn repulsion_n(&self, (height, ahead): Point, depth_m: f64, closing_m_s: f64) -> f64 {
        let mass = (self.inertia / (height * height + ahead * ahead)).min(self.mass);
        (mass * RINGING_RAD_S * (RINGING_RAD_S * depth_m + 2.0 * DAMPING * closing_m_s)).max(0.0)
    }

    /// Adds the floor's force on a point.
    #[cold]
    fn land(&self, at: &Placed<'_>, point: Point, friction: f64, force: &mut Freedoms) {
        let ((forward_m, up_m), rate) = (at.locate(point), at.rate);
        let depth_m = -(self.radius + at.heave_m + up_m);
        let up_n = self.repulsion_n(point, depth_m, forward_m * rate.pitch - rate.heave);
        let sliding = [rate.travel + up_m * rate.pitch, forward_m * rate.yaw];
        let drag = friction * up_n / sliding[0].hypot(sliding[1]).max(CREEP_M_S);
        force.travel -= drag * sliding[0];
        force.pitch -= drag * sliding[0] * up_m + up_n * forward_m;
        force.yaw -= drag * sliding[1] * forward_m;
        force.heave += up_n;
    }

    /// Adds the walls' forces on the wheels, the top edges and the skid. Walls are smooth, and only
    /// what they do along the path counts.
    #[cold]
    fn bump(&mut self, at: &Placed<'_>, force: &mut Freedoms) {
        let (height, ahead) = self.corner;
        let points = [Some((height, ahead)), Some((height, -ahead)), self.skid];
        for &(normal, wall_m) in &self.walls {
            let (facing, distance_m) = at.facing(normal, wall_m);
            let gap_m = distance_m - self.half_track * (1.0 - facing * facing).max(0.0).sqrt();
            let wheel = ((0.0, 0.0), (self.radius.copysign(facing), 0.0));
            let body = points
                .iter()
                .flatten()
                .map(|&point| (point, at.locate(point)));
            for (point, (forward_m, up_m)) in body.chain([wheel]) {
                let depth_m = forward_m * facing - gap_m;
                if depth_m > 0.0 {
                    let closing_m_s = (at.rate.travel + up_m * at.rate.pitch) * facing;
                    let back_n = self.repulsion_n(point, depth_m, closing_m_s) * facing;
                    force.travel -= back_n;
                    force.pitch -= back_n * up_m;
                    self.has_hit_wall = true;
                }
            }
        }
    }
}
