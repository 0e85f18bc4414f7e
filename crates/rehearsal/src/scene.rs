//! The twin as it is drawn, in a report and in the app.

use plant::Params;
use report::{Pose, Shape};
use twin::Twin;

pub fn shape(robot: &Params) -> Shape {
    Shape {
        wheel_radius_m: robot.wheels.radius(),
        track_m: robot.wheels.track_m,
        height_m: robot.body.height(&robot.wheels),
        depth_m: robot.body.depth_m,
        skid_m: robot.skid.tip_m(robot.wheels.radius()).map(Into::into),
        sonar_height_m: robot.sonar.wired.then_some(robot.sonar.height_m),
        walls_m: robot.room.walls_m(),
    }
}

pub fn pose(twin: &Twin) -> Pose {
    let state = twin.state();
    Pose {
        time_s: twin.now_s(),
        x_m: state.x_m,
        y_m: state.y_m,
        lift_m: state.height_m,
        yaw_rad: state.yaw_rad,
        pitch_rad: state.pitch_rad,
        speed_m_s: state.speed_m_s,
        wheels_rad: (state.wheel_rad).map(|against_body| against_body + state.pitch_rad),
        steps: state.steps,
        led: twin.led(),
        held: state.held,
        sonar_m: twin.sonar_range_m(),
    }
}
