//! Reading and writing programs. avr-objcopy is the reference.

#[path = "../../../emulator/tests/it/avr_gcc.rs"]
mod avr_gcc;
mod miscompile;

use std::process::Command;
use std::sync::LazyLock;

use image::{Image, Problem};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

static ELF: LazyLock<Vec<u8>> = LazyLock::new(|| {
    avr_gcc::compile(
        "volatile uint8_t set[4] = {1, 2, 3, 4}, zeroed[300]; uint8_t EEMEM stored[2] = {5, 6};
         __attribute__((noinline)) void work(void) { zeroed[1] = set[2]; }",
        "work();",
    )
});

const HEX: &str = ":040000000C9434AB7D\n:02000600FFCF2A\n:00000001FF\n";
const FLASH: [u8; 8] = [0x0c, 0x94, 0x34, 0xab, 0xff, 0xff, 0xff, 0xcf];

fn objcopy_hex(elf: &[u8]) -> String {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("a.elf"), elf).unwrap();
    let arguments = ["-O", "ihex", "-R", ".eeprom", "a.elf", "a.hex"];
    assert!(
        Command::new("avr-objcopy")
            .current_dir(&folder)
            .args(arguments)
            .status()
            .unwrap()
            .success()
    );
    std::fs::read_to_string(folder.path().join("a.hex")).unwrap()
}

#[test]
fn an_elf_file_and_its_hex_are_the_same_program() {
    let elf = Image::parse(&ELF).unwrap();
    let hex = Image::parse(objcopy_hex(&ELF).as_bytes()).unwrap();
    assert_eq!(elf.flash(), hex.flash());
    assert_eq!(
        (elf.static_ram_bytes(), hex.static_ram_bytes()),
        (Some(304), Some(304))
    );
    assert_eq!(Image::parse(elf.to_hex().as_bytes()).unwrap(), hex);
    let work = elf
        .functions()
        .iter()
        .find(|function| function.name == "work")
        .unwrap();
    assert_eq!(elf.function_at(work.address + work.size - 2), Some(work));
}

#[test]
fn hex_reads_as_people_save_it() {
    let utf16 = |order: fn(u16) -> [u8; 2]| {
        format!("\u{feff}{}", HEX.replace('\n', "\r\n"))
            .encode_utf16()
            .flat_map(order)
            .collect()
    };
    let texts = [
        format!("\u{feff}{HEX}"),
        HEX.replace('\n', "\r"),
        HEX.to_lowercase(),
        HEX.trim_end().to_owned(),
        HEX.replace('\n', " \t\n\n  "),
        format!("# Balancing robot: version 2\n```\n{HEX}```\n\x1a"),
        HEX.replacen('\n', "\n:00000001FF\n", 1),
        format!(":020000040000FA\n{HEX}"),
    ];
    let files = texts.map(String::into_bytes).into_iter();
    for file in files.chain([utf16(u16::to_le_bytes), utf16(u16::to_be_bytes)]) {
        assert_eq!(Image::parse(&file).unwrap().flash(), FLASH, "{file:?}");
    }
}

#[test]
fn a_bad_file_gets_its_cause() {
    let mut other_chip = ELF.clone();
    other_chip[36] = 6;
    for (file, words) in [
        (
            HEX.replace("CF2A", "CF2B").into_bytes(),
            "damaged in line 2",
        ),
        (HEX.replace(":02", "02").into_bytes(), "damaged in line 2"),
        (HEX.replace(":00000001FF\n", "").into_bytes(), "cut short"),
        (
            format!(":0100000001FE\n{HEX}").into_bytes(),
            "address 0x0000 a second value in line 2",
        ),
        (
            format!(":020000040001F9\n{HEX}").into_bytes(),
            "past the ATmega328P's",
        ),
        (
            HEX.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            "UTF-16 with no byte-order mark",
        ),
        (b"void setup() {}\n".to_vec(), "compiled first"),
        (b":00000001FF".to_vec(), "holds no program"),
        (Vec::new(), "holds no program"),
        (other_chip, "not built for the ATmega328P"),
        (ELF[..200].to_vec(), "damaged ELF"),
    ] {
        let message = Image::parse(&file).unwrap_err().to_string();
        assert!(message.contains(words), "{message:?} lacks {words:?}");
    }
}

#[test]
fn a_huge_file_is_refused() {
    let file = tempfile::NamedTempFile::new().unwrap();
    file.as_file().set_len(1 << 36).unwrap();
    assert!(matches!(
        Image::read(file.path()).unwrap_err().problem,
        Problem::FileTooLarge
    ));
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 1000,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn a_damaged_elf_file_never_panics(damage in prop::collection::vec(any::<(prop::sample::Index, u8)>(), 1..40)) {
        let mut file = ELF.clone();
        for (place, byte) in damage {
            *place.get_mut(&mut file) = byte;
        }
        if let Ok(image) = Image::parse(&file) {
            prop_assert!(image.flash().len() <= image::FLASH_BYTES);
            prop_assert!(image.static_ram_bytes() <= Some(2048));
        }
    }

    #[test]
    fn a_changed_digit_never_passes(place: prop::sample::Index, digit in "[0-9A-F]") {
        let place = place.index(HEX.len());
        let mut text = HEX.to_owned();
        text.replace_range(place..=place, &digit);
        if let Ok(image) = Image::parse(text.as_bytes()) {
            prop_assert_eq!(image.flash(), FLASH);
        }
    }
}
