use plant::params::Module;
use plant::{Event, garble};

use crate::bench::*;

fn fresh(module: Module) -> Bench {
    let mut bench = Bench::new(&quiet(|params| {
        (
            params.radio.module,
            params.radio.baud,
            params.radio.connected,
        ) = (module, 9600, false)
    }));
    bench.wait(500);
    bench
}

/// What a board at `baud` hears within `wait_ms` of sending.
fn ask(bench: &mut Bench, text: &str, baud: u32, wait_ms: u64) -> String {
    let now_ns = bench.plant.now_ns();
    text.bytes()
        .for_each(|byte| bench.plant.radio().from_board(now_ns, byte, baud));
    bench.wait(wait_ms);
    let (radio, mut heard) = (bench.plant.radio(), Vec::new());
    while let Some((_, byte)) = radio.to_board(now_ns + wait_ms * MS) {
        heard.extend(garble(byte, radio.baud(), baud));
    }
    String::from_utf8_lossy(&heard).into_owned()
}

#[test]
fn each_dialect_sets_the_rate_and_the_name() {
    for (module, end, version, told, baud, name) in [
        (
            Module::Hc06Linvor,
            "",
            "AT+VERSION",
            "OKlinvorV1.8",
            "AT+BAUD8",
            "AT+NAMEteeter",
        ),
        (
            Module::Hc06Hc01,
            "",
            "AT+VERSION",
            "hc01.comV2.0",
            "AT+BAUD8",
            "AT+NAMEteeter",
        ),
        (
            Module::Hc06V3,
            "\r\n",
            "AT+VERSION?",
            "3.0-2017",
            "AT+UART=115200,0,0",
            "AT+NAME=teeter",
        ),
        (
            Module::Hc05,
            "\r\n",
            "AT+VERSION",
            "2.0-20100601",
            "AT+UART=115200,0,0",
            "AT+NAME=teeter",
        ),
        (
            Module::Hm10,
            "",
            "AT+VERS?",
            "HMSoft V540",
            "AT+BAUD4",
            "AT+NAMEteeter",
        ),
    ] {
        let mut bench = fresh(module);
        let mut say = |text: &str, baud| ask(&mut bench, &format!("{text}{end}"), baud, 1000);
        assert_eq!(say("AT", 9600), format!("OK{end}"));
        assert!(say(version, 9600).contains(told));
        assert!(say(baud, 9600).starts_with("OK"));
        assert!(say(name, 115_200).starts_with("OK"));
        assert!(!say("AT", 9600).contains("OK"));
        bench.apply(Event::RadioReset, 0);
        assert_eq!(
            ask(&mut bench, &format!("AT{end}"), 117_647, 1000),
            "",
            "still booting"
        );
        assert_eq!(
            ask(&mut bench, &format!("AT{end}"), 117_647, 1000),
            format!("OK{end}")
        );
        assert_eq!(bench.plant.radio().name(), "teeter");
    }
}

#[test]
fn the_wrong_dialect_fails_as_it_really_does() {
    let mut old = fresh(Module::Hc06Linvor);
    assert_eq!(ask(&mut old, "AT\r\n", 9600, 1000), "");
    assert_eq!(ask(&mut old, "AT", 9600, 400), "");
    assert_eq!(ask(&mut old, "", 9600, 200), "OK");
    old.apply(Event::RadioConnected(true), 0);
    assert_eq!(ask(&mut old, "AT", 9600, 1000), "");

    let mut new = fresh(Module::Hc06V3);
    assert_eq!(ask(&mut new, "AT", 9600, 1000), "");
    assert_eq!(ask(&mut new, "AT\r\n", 9600, 100), "ERROR:(0)\r\n");

    let mut ble = fresh(Module::Hm10);
    assert_eq!(ask(&mut ble, "AT+BAUD8", 9600, 200), "OK+Set:8");
    assert_eq!(ask(&mut ble, "AT+BAUD7", 230_400, 200), "OK+Set:7");
    assert_eq!(ask(&mut ble, "AT", 1200, 1000), "");
}

#[test]
fn a_new_rate_may_wait_for_a_restart() {
    let mut bench = Bench::new(&quiet(|params| {
        let radio = &mut params.radio;
        (
            radio.module,
            radio.baud,
            radio.connected,
            radio.baud_after_restart,
            radio.boot_s,
        ) = (Module::Hm10, 9600, false, true, 0.0);
    }));
    ask(&mut bench, "AT+BAUD4", 9600, 200);
    assert_eq!(ask(&mut bench, "AT", 9600, 200), "OK");
    bench.apply(Event::RadioPlugged(false), 0);
    assert_eq!(ask(&mut bench, "AT", 115_200, 200), "");
    bench.apply(Event::RadioPlugged(true), 0);
    assert_eq!(ask(&mut bench, "AT", 115_200, 200), "OK");
}

#[test]
fn only_a_close_baud_rate_carries_bytes() {
    let intact = |sent, heard| {
        (0..=255)
            .filter(|&byte| garble(byte, sent, heard).eq([byte]))
            .count()
    };
    assert_eq!(
        [intact(115_200, 117_647), intact(117_647, 115_200)],
        [256; 2]
    );
    assert!(intact(9600, 115_200) < 3 && intact(115_200, 9600) < 3 && intact(57_600, 115_200) < 3);
}

/// The times at which the board gets what the phone sends at 1 s.
fn arrivals_ms(event: Event, bytes: usize) -> Vec<f64> {
    let mut bench = Bench::new(&quiet(|_| ()));
    bench.apply(event, 1000);
    let radio = bench.plant.radio();
    radio.from_phone(1000 * MS, &vec![b'x'; bytes]);
    std::iter::from_fn(|| radio.to_board(9000 * MS))
        .map(|(at_ns, _)| at_ns as f64 * 1e-6 - 1000.0)
        .collect()
}

#[test]
fn the_link_is_late_limited_and_lossy() {
    let sound = Event::RadioLoss { share: 0.0 };
    let times = arrivals_ms(sound.clone(), 1000);
    assert!(times.len() == 1000 && (10.0..31.0).contains(&times[0]) && times[999] > 110.0);
    assert!(times.windows(2).all(|pair| pair[1] - pair[0] > 0.0868));
    assert!(arrivals_ms(sound, 5000).len() < 1100);
    near(
        "after a stall",
        arrivals_ms(Event::RadioStall { for_s: 1.5 }, 10)[0],
        500.0,
        0.1,
    );
    near(
        "of 1000",
        arrivals_ms(Event::RadioLoss { share: 0.2 }, 1000).len() as f64,
        800.0,
        40.0,
    );
    assert!(arrivals_ms(Event::RadioConnected(false), 10).is_empty());

    let mut bench = Bench::new(&quiet(|_| ()));
    let radio = bench.plant.radio();
    radio.from_board(1000 * MS, 7, 117_647);
    assert_eq!(
        [radio.to_phone(1009 * MS), radio.to_phone(1031 * MS)],
        [None, Some(7)]
    );
}
