//! The firmware sets up the Bluetooth module alone.

use plant::Event;
use plant::params::{self, Module};
use pollster::FutureExt;
use protocol::codes::{Mode, Radio};
use protocol::messages::{Identity, SetUpRadio};
use twin::{Firmware, Handle, Link, Reset, Setup, Twin};

use super::{assert_stands, connect, mode, steps};

const MODULES: [(Module, Radio); 9] = [
    (Module::Hc06Linvor, Radio::Hc06),
    (Module::Hc06Hc01, Radio::Hc06),
    (Module::Hc06V3, Radio::Hc06V3),
    (Module::Hc05, Radio::Hc06V3),
    (Module::Hm10, Radio::Hm10),
    (Module::Jdy31, Radio::Jdy31),
    (Module::MltBt05, Radio::Bt05),
    (Module::MltBt05Hm10Digits, Radio::Bt05),
    (Module::Cc41A, Radio::Bt05),
];
/// What `teeter bluetooth` tells the builder to wait.
const WAIT_S: f64 = 30.0;

/// A robot that lies on the bench, with its module not yet plugged in.
fn with_module(firmware: Firmware, radio: params::Radio) -> Handle {
    let mut setup = Setup {
        firmware,
        pitch_deg: 90.0,
        ..Setup::default()
    };
    setup.robot.radio = params::Radio {
        plugged_in: false,
        connected: false,
        ..radio
    };
    Handle::new(Twin::new(&setup))
}

fn module(module: Module, baud: u32) -> params::Radio {
    params::Radio {
        module,
        baud,
        ..params::Radio::default()
    }
}

fn power_up(twin: &Handle, wait_s: f64) {
    let mut twin = twin.lock();
    twin.apply(&Event::RadioPlugged(true));
    twin.power_cycle();
    twin.advance(wait_s);
}

fn request(twin: &Handle) {
    let mut session = connect(twin, Link::Usb);
    session
        .call(&SetUpRadio {
            name: *b"Wobbly-Robot",
        })
        .block_on()
        .unwrap();
    session.wait_until_stored().block_on().unwrap();
}

/// What a phone finds after a further reset.
fn identity_by_phone(twin: &Handle) -> Identity {
    twin.lock().reset(Reset::Button);
    connect(twin, Link::Bluetooth).identity()
}

#[test]
fn a_new_module_works_after_the_next_power_up_however_slowly_it_starts() {
    let fresh = MODULES.map(|(kind, reported)| (module(kind, 9600), reported));
    for (radio, reported) in fresh
        .into_iter()
        .chain([(module(Module::Hc05, 38_400), Radio::Hc06V3)])
    {
        let radio = params::Radio {
            boot_s: 1.5,
            ..radio
        };
        let twin = with_module(Firmware::Native, radio.clone());
        power_up(&twin, 12.0);
        assert_eq!(twin.lock().radio().name(), "teeter", "{radio:?}");
        let identity = identity_by_phone(&twin);
        assert_eq!(
            (identity.radio, u32::from(identity.radio_found_at) * 100),
            (reported, radio.baud)
        );
    }
}

#[test]
fn the_image_sets_a_new_module_up_while_it_balances() {
    let mut setup = Setup::default();
    setup.robot.radio = params::Radio {
        connected: false,
        ..module(Module::Hc06Linvor, 9600)
    };
    let twin = Handle::new(Twin::new(&setup));
    twin.lock().advance(9.0);
    let mut session = connect(&twin, Link::Bluetooth);
    assert_eq!(session.identity().radio, Radio::Hc06);
    assert_eq!(session.status().block_on().unwrap().missed_ticks, 0);
    assert_stands(&twin.lock());
}

#[test]
fn on_request_every_dialect_is_found_at_every_rate_and_named() {
    for (kind, reported) in MODULES {
        for baud in [1200, 2400, 4800, 9600, 19_200, 38_400, 57_600, 115_200] {
            // At that rate an HM-10 takes no AT commands at all.
            if (kind, baud) == (Module::Hm10, 1200) || !kind.has_rate(baud) {
                continue;
            }
            let twin = with_module(Firmware::Native, module(kind, baud));
            request(&twin);
            power_up(&twin, WAIT_S);
            // Where their digits are in doubt, they go by way of 9600.
            if reported == Radio::Bt05 && baud != 9600 {
                power_up(&twin, WAIT_S);
            }
            assert_eq!(
                twin.lock().radio().name(),
                "Wobbly-Robot",
                "{kind:?} at {baud}"
            );
            assert_eq!(
                identity_by_phone(&twin).radio,
                reported,
                "{kind:?} at {baud}"
            );
        }
    }
}

#[test]
fn a_module_that_changes_its_rate_only_as_it_starts_takes_a_second_power_up() {
    for (kind, reported) in MODULES {
        let radio = params::Radio {
            baud_after_restart: true,
            ..module(kind, 9600)
        };
        let twin = with_module(Firmware::Native, radio);
        power_up(&twin, 15.0);
        power_up(&twin, 15.0);
        assert_eq!(identity_by_phone(&twin).radio, reported, "{kind:?}");
    }
}

#[test]
fn it_probes_at_each_boot_until_a_module_is_set_up_and_then_never() {
    let twin = with_module(Firmware::Native, module(Module::Hc06V3, 9600));
    let talks_at_boot = || {
        let mut twin = twin.lock();
        twin.received(Link::Usb).for_each(drop);
        twin.power_cycle();
        twin.advance(12.0);
        twin.received(Link::Usb).count() > 0
    };
    assert!(talks_at_boot() && talks_at_boot());
    twin.lock().apply(&Event::RadioPlugged(true));
    assert!(talks_at_boot());
    assert!(!talks_at_boot());
}

#[test]
fn a_valid_message_ends_the_search() {
    let twin = with_module(Firmware::Native, params::Radio::default());
    let mut twin = twin.lock();
    twin.advance(0.3);
    twin.send(Link::Usb, b"mov0,0\n");
    twin.advance(10.0);
    assert_eq!(twin.received(Link::Usb).count(), 0);
}

#[test]
fn with_no_module_it_listens_at_115200_and_balances_by_4_s() {
    let mut setup = Setup::default();
    setup.robot.radio.plugged_in = false;
    let twin = Handle::new(Twin::new(&setup));
    let port = twin.open(Link::Usb);
    twin.lock().advance(4.0);
    assert!(steps(&twin.lock()) > 0);
    let mut session = link::Session::connect(port).block_on().unwrap();
    assert!(
        session.now().as_secs_f64() < 4.1,
        "answered at {:?}",
        session.now()
    );
    assert_eq!(
        (session.identity().radio, mode(&mut session)),
        (Radio::NotFound, Mode::Balancing)
    );
}
