//! What `hardware/` shows is what the firmware needs, and what is made from it is up to date.

use std::fs;
use std::process::Command;

use link::Session;
use pollster::FutureExt;
use protocol::settings::{Setting, Settings};
use twin::{Firmware, Handle, Link, Setup, Twin};

const ROOT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../..");

/// `hardware/wiring.toml`.
struct Drawing(toml::Table);

impl Drawing {
    fn read() -> Self {
        let text = fs::read_to_string(format!("{ROOT}/hardware/wiring.toml")).unwrap();
        Self(text.parse().unwrap())
    }

    /// Every pin that is joined to this one.
    fn net(&self, pin: &str) -> Vec<&str> {
        let nets = self.0["nets"].as_table().unwrap().values();
        nets.map(|net| net["pins"].as_array().unwrap())
            .map(|pins| pins.iter().map(|pin| pin.as_str().unwrap()).collect())
            .find(|pins: &Vec<_>| pins.contains(&pin))
            .unwrap_or_default()
    }

    fn joins(&self, pin: &str, other: &str) -> bool {
        self.net(pin).contains(&other)
    }

    /// The number of the UNO's pin, of the row `D` or `A`, that this one is joined to.
    fn uno(&self, row: char, pin: &str) -> u8 {
        let number = |end: &str| end.strip_prefix(&format!("uno.{row}"))?.parse().ok();
        let found = self.net(pin).into_iter().find_map(number);
        found.unwrap_or_else(|| panic!("{pin} is on none of the UNO's {row} pins"))
    }

    /// The resistor between two pins, in kΩ.
    fn resistor(&self, pin: &str, other: &str) -> f32 {
        let spans = |name: &str, [one, two]: [u8; 2]| {
            self.joins(pin, &format!("{name}.{one}")) && self.joins(other, &format!("{name}.{two}"))
        };
        let parts = self.0["parts"].as_table().unwrap().iter();
        parts
            .filter(|(name, _)| spans(name, [1, 2]) || spans(name, [2, 1]))
            .find_map(|(_, part)| part["title"].as_str()?.strip_suffix('k')?.parse().ok())
            .unwrap_or_else(|| panic!("no resistor lies between {pin} and {other}"))
    }

    /// From the A4988's datasheet, table 1.
    fn microsteps(&self, driver: &str) -> u8 {
        match [1, 2, 3].map(|n| self.joins(&format!("{driver}.MS{n}"), "uno.5V")) {
            [true, false, false] => 2,
            [false, true, false] => 4,
            [true, true, false] => 8,
            [true, true, true] => 16,
            _ => 1,
        }
    }

    /// The reference robot, wired as drawn. Only the battery's pin is stored, as `doctor` would.
    fn twin(&self) -> Twin {
        let mut setup = Setup {
            firmware: Firmware::Image,
            ..Setup::default()
        };
        let wiring = &mut setup.robot.wiring;
        wiring.a_step_pin = self.uno('D', "a.STEP");
        wiring.a_dir_pin = self.uno('D', "a.DIR");
        wiring.b_step_pin = self.uno('D', "b.STEP");
        wiring.b_dir_pin = self.uno('D', "b.DIR");
        wiring.enable_pin = self.uno('D', "a.ENABLE");
        wiring.int_pin = self.uno('D', "sensor.INT");
        wiring.swapped = !self.joins("a.1A", "left.coil 1");
        (wiring.divider_wired, wiring.divider_pin) = (true, self.uno('A', "R5.2"));
        let battery_pin = (Setting::BatteryPin, f32::from(wiring.divider_pin + 1));
        setup.robot.driver.microsteps = self.microsteps("a");
        setup.robot.validate().unwrap();
        Twin::new(&setup.with_settings(&Settings::default().with(&[battery_pin])))
    }
}

#[test]
fn the_image_drives_a_twin_that_is_wired_as_drawn() {
    let mut twin = Drawing::read().twin();
    twin.advance(1.0);
    assert_eq!(twin.state().energised, [false; 2], "ENABLE is elsewhere");
    twin.advance(4.0);
    for _ in 0..30 {
        twin.send(Link::Bluetooth, b"mov5,2");
        twin.advance(0.1);
    }
    let state = twin.state();
    assert!(!state.held && !state.lying, "STEP or DIR is elsewhere");
    // 5 rad/s on 40 mm, and 2 rad/s on 40 mm over half the track.
    assert!((state.speed_m_s - 0.2).abs() < 0.04, "{state:?}");
    assert!((state.yaw_rate_rad_s - 0.94).abs() < 0.2, "{state:?}");

    let mut session = Session::connect(Handle::new(twin).open(Link::Bluetooth))
        .block_on()
        .unwrap();
    let battery_v = session.status().block_on().unwrap().battery_v.get();
    assert!((f64::from(battery_v) - state.battery_v).abs() < 0.2);
}

/// The twin takes these for granted, so running it cannot check them.
#[test]
fn the_rest_is_drawn_as_the_twin_assumes() {
    let drawing = Drawing::read();
    // The chip's TWI and UART have these pins and no others.
    for (pin, other) in [
        ("sensor.SDA", "uno.A4"),
        ("sensor.SCL", "uno.A5"),
        ("radio.TXD", "uno.D0"),
        ("a.ENABLE", "b.ENABLE"),
        ("a.RESET", "a.SLEEP"),
        ("b.RESET", "b.SLEEP"),
    ] {
        assert!(drawing.joins(pin, other), "{pin} must go to {other}");
    }
    assert_eq!(drawing.microsteps("a"), drawing.microsteps("b"));
    for step in ["a.STEP", "b.STEP"] {
        assert_eq!(drawing.resistor(step, "uno.GND"), 10.0);
    }
    let ratio = |from: &str, middle: &str| {
        1.0 + drawing.resistor(from, middle) / drawing.resistor(middle, "uno.GND")
    };
    assert!((3.0..3.5).contains(&(5.0 / ratio("uno.D1", "radio.RXD"))));
    let divider = Settings::default()[Setting::BatteryDivider];
    assert!((ratio("a.VMOT", "R5.2") - divider).abs() < 0.01);
}

#[test]
fn the_chassis_stands_and_takes_a_push() {
    let robot = twin::files::robot(format!("{ROOT}/robots/chassis.toml")).unwrap();
    let scenario = twin::files::scenario("push", Some(&robot)).unwrap();
    let outcome = scenario.run(Firmware::Image);
    assert!(outcome.passed, "{outcome}");
}

#[test]
fn with_its_skid_it_gets_up_and_parks() {
    let robot = twin::files::robot("chassis-skid").unwrap();
    let scenario = twin::files::scenario("skid", Some(&robot)).unwrap();
    let outcome = scenario.run(Firmware::Image);
    assert!(outcome.passed, "{outcome}");
}

/// OpenSCAD and Graphviz are too large for CI, so `hardware/draw` leaves its files' checksums.
#[test]
fn what_is_made_from_the_sources_is_up_to_date() {
    for job in ["wiring", "chassis", "diagrams"] {
        let checked = Command::new("sha256sum")
            .args(["--check", "--quiet"])
            .arg(format!("hardware/drawings/{job}.sha256"))
            .current_dir(ROOT)
            .output()
            .unwrap();
        let changed = String::from_utf8_lossy(&checked.stdout);
        assert!(
            checked.status.success(),
            "{changed}Run `hardware/draw {job}`."
        );
    }
}
