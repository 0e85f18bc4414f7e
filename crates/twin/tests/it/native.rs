//! The native `Board` keeps the promises of the chip's, as a small program of our own finds.

use robot::board::{Board, Burst, HANDOVER_US, RECEIVE_BUFFER, Restart, SEND_BUFFER};
use twin::native::{Native, Program};
use twin::{Firmware, Link, Release, Reset, Setup, Twin};

/// Does what it is told in its next tick.
#[derive(Clone, Default)]
struct Probe {
    ticks: u32,
    restart: Restart,
    latched: bool,
    bursts: Option<[Burst; 2]>,
    write: Option<u8>,
    send: usize,
    listening: bool,
    received: Vec<u8>,
}

impl Program for Probe {
    fn start(&mut self, board: &mut impl Board) {
        (self.restart, self.latched) = (board.restart(), board.noinit() != 0);
        board.set_noinit(1);
        board.set_motor_pins(&[9, 8, 7, 6, 0, 0]);
    }

    fn tick(&mut self, board: &mut impl Board) {
        self.ticks += 1;
        if let Some(bursts) = self.bursts.take() {
            board.step(&bursts);
        }
        if let Some(byte) = self.write.take() {
            board.eeprom_write(5, byte);
        }
        for _ in 0..std::mem::take(&mut self.send) {
            board.send(b'x');
        }
        if self.listening {
            self.received.extend(std::iter::from_fn(|| board.receive()));
        }
    }
}

fn probe(twin: &mut Twin) -> &mut Probe {
    twin.chip::<Native<Probe>>().unwrap().program().unwrap()
}

/// Half a millisecond before a tick, at the start of a period.
fn started() -> Twin {
    let mut setup = Setup {
        firmware: Firmware::Native,
        release: Release::Never,
        ..Setup::default()
    };
    setup.robot.radio.plugged_in = false;
    let mut twin = Twin::with_chip(&setup, Box::new(Native::new(Probe::default())));
    twin.advance(0.2);
    let ticks = probe(&mut twin).ticks;
    while probe(&mut twin).ticks == ticks {
        twin.advance(0.000_001);
    }
    twin.advance(0.0015);
    twin
}

#[test]
fn bursts_begin_at_the_handover_and_are_repeated_once() {
    let mut twin = started();
    let began_ns = twin.now_ns();
    let burst = Burst {
        steps: 4,
        dir_high: true,
    };
    probe(&mut twin).bursts = Some([burst, Burst::default()]);
    twin.advance(0.02);
    let state = twin.state();
    assert_eq!(state.steps, [8, 0]);
    let last_us = u64::from(HANDOVER_US) + 2000 + 3 * 500;
    assert_eq!(state.last_step_ns, Some(began_ns + 1000 * last_us));
}

#[test]
fn a_burst_must_fit_in_its_period() {
    for (steps, rules) in [(63, vec![]), (64, vec!["burst_too_long"])] {
        let mut twin = started();
        let burst = Burst {
            steps,
            dir_high: true,
        };
        probe(&mut twin).bursts = Some([burst; 2]);
        twin.advance(0.01);
        let broken = twin.violations().iter().map(|violation| violation.rule);
        assert_eq!(broken.collect::<Vec<_>>(), rules);
    }
}

#[test]
fn bytes_take_their_time_and_overflow_their_buffers() {
    let mut twin = started();
    probe(&mut twin).send = 200;
    twin.advance(0.0005 + 10.5 * 85e-6);
    assert_eq!(twin.received(Link::Usb).count(), 10);
    twin.send(Link::Usb, &[b'y'; 200]);
    twin.advance(0.05);
    assert_eq!(
        twin.received(Link::Usb).count(),
        usize::from(SEND_BUFFER) - 10
    );
    probe(&mut twin).listening = true;
    twin.advance(0.01);
    assert_eq!(probe(&mut twin).received, [b'y'; RECEIVE_BUFFER as usize]);
}

#[test]
fn a_wrong_baud_rate_garbles() {
    let mut twin = started();
    probe(&mut twin).listening = true;
    twin.set_usb_baud(9600);
    twin.send(Link::Usb, b"mov");
    twin.advance(0.01);
    let received = &probe(&mut twin).received;
    assert!(
        !received.is_empty() && !received.contains(&b'm'),
        "{received:?}"
    );
}

#[test]
fn only_a_power_cut_spoils_a_write() {
    let after = |wait_s, cause| {
        let mut twin = started();
        probe(&mut twin).write = Some(0);
        twin.advance(0.0005 + wait_s);
        twin.reset(cause);
        twin.eeprom()[5]
    };
    assert_eq!(after(0.001, Reset::Power), 0xFF);
    assert_eq!(after(0.003, Reset::Power), 0x03);
    assert_eq!(after(0.0035, Reset::Power), 0);
    assert_eq!(after(0.001, Reset::Button), 0);
}

#[test]
fn a_write_during_a_write_breaks_a_rule() {
    let mut twin = started();
    for byte in [1, 2] {
        probe(&mut twin).write = Some(byte);
        twin.advance(0.002);
    }
    assert_eq!(
        (twin.eeprom()[5], twin.violations()[0].rule),
        (1, "eeprom_busy")
    );
}

#[test]
fn the_latch_survives_all_but_a_power_cycle() {
    let mut twin = started();
    let mut after = |upset: fn(&mut Twin)| {
        upset(&mut twin);
        twin.advance(2.0);
        (probe(&mut twin).restart, probe(&mut twin).latched)
    };
    assert_eq!(after(|_| {}), (Restart::PowerOn, false));
    assert_eq!(
        after(|twin| twin.reset(Reset::Button)),
        (Restart::Reset, true)
    );
    assert_eq!(
        after(|twin| twin.crash(twin::Crash::Hang)),
        (Restart::Hang, true)
    );
    assert_eq!(
        after(|twin| twin.crash(twin::Crash::Panic)),
        (Restart::Panic, true)
    );
    assert_eq!(after(Twin::power_cycle), (Restart::PowerOn, false));
}
