use plant::Event;

use crate::bench::*;

/// As the usual library starts it, with a made-up program.
fn started(start_address: u8, low_pass: u8) -> Bench {
    let mut bench = Bench::awake(&quiet(|_| ()), low_pass);
    for bank in 0..12 {
        bench.write(0x6D, &[bank, 0xF0]);
        bench.write(0x6F, &[bank + 1; 16]);
    }
    bench.write(0x6D, &[0x60 | 5, 0xF0]);
    assert_eq!(bench.read(0x6F, 16), [6; 16]);
    bench.write(0x19, &[4, low_pass, 0x18]);
    bench.write(0x70, &[start_address, 0]);
    bench.write(0x6A, &[0xCC]);
    bench.apply(Event::lift(), 3000);
    bench
}

/// The next packet, as words, the moment that it comes.
fn packet(bench: &mut Bench) -> Vec<f64> {
    bench.write(0x6A, &[0xC4]);
    loop {
        bench.wait(1);
        let bytes = bench.words(0x72, 1)[0] as usize;
        if bytes > 0 {
            return bench.words(0x74, bytes / 2);
        }
    }
}

fn pitch_deg(packet: &[f64]) -> f64 {
    2.0 * packet[4].atan2(packet[0]).to_degrees()
}

#[test]
fn both_layouts_come_at_100_hz() {
    for (start, words, accel_z, counts_per_g, gyro_y) in
        [(3, 21, 18, 8192.0, 10), (4, 14, 10, 16384.0, 12)]
    {
        let mut bench = started(start, 3);
        let level = packet(&mut bench);
        assert_eq!(
            (level.len(), level[0], level[accel_z]),
            (words, 16384.0, counts_per_g)
        );
        let before_ns = bench.plant.now_ns();
        packet(&mut bench);
        assert_eq!(
            (bench.plant.now_ns() - before_ns, bench.read(0x3A, 1)[0] & 2),
            (10 * MS, 2)
        );
        bench.apply(Event::hold(20.0), 495);
        near("gyro", packet(&mut bench)[gyro_y] / 16.4, 37.5, 0.2);
        bench.wait(1000);
        near("pitch", pitch_deg(&packet(&mut bench)), 20.0, 0.1);
    }
}

#[test]
fn the_quaternion_is_as_late_as_the_filter() {
    for (low_pass, delay_ms) in [(1, 1.9), (3, 4.8), (5, 13.4)] {
        let mut bench = started(4, low_pass);
        bench.apply(Event::hold(40.0), 495);
        let reported_deg = pitch_deg(&packet(&mut bench));
        let state = bench.plant.state();
        near(
            "delay, ms",
            1e3 * (state.pitch_rad - reported_deg.to_radians()) / state.pitch_rate_rad_s,
            delay_ms,
            0.8,
        );
    }
}

#[test]
fn an_offset_moves_the_quaternion() {
    let mut bench = started(4, 1);
    let trim = bench.words(0x06, 1)[0] as i16;
    bench.write(0x06, &(trim - 180).to_be_bytes());
    bench.wait(60_000);
    near(
        "pitch",
        pitch_deg(&packet(&mut bench)),
        (180f64 / 2048.0).atan().to_degrees(),
        0.05,
    );
}
