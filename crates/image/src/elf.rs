//! ELF files as avr-gcc links them.

use object::read::elf::{ElfFile32, FileHeader, ProgramHeader};
use object::{LittleEndian, Object, ObjectKind, ObjectSection, ObjectSymbol, SectionKind, elf};

use crate::{FLASH_BYTES, Function, Image, Problem, RAM_BYTES, RAM_START, place};

/// The linker lays the chip's memories out in one address space.
const RAM_SPACE: u64 = 0x80_0000;
const EEPROM_SPACE: u64 = 0x81_0000;
/// The low bits of `e_flags` name the instruction set; the ATmega328P's is avr5.
const ARCHITECTURE_MASK: u8 = 0x7f;
const AVR5: u8 = 5;
const MACHINE_OFFSET: usize = 18;
const FLAGS_OFFSET: usize = 36;
const AVR_MACHINE: [u8; 2] = [83, 0];
const MAX_NAME_BYTES: usize = 1024;

type File<'a> = ElfFile32<'a, LittleEndian>;

fn damaged(reason: impl ToString) -> Problem {
    Problem::DamagedElf(reason.to_string())
}

pub fn parse(bytes: &[u8]) -> Result<Image, Problem> {
    let header = bytes
        .get(..=FLAGS_OFFSET)
        .ok_or_else(|| damaged("its header is cut short"))?;
    if header[MACHINE_OFFSET..][..2] != AVR_MACHINE
        || header[FLAGS_OFFSET] & ARCHITECTURE_MASK != AVR5
    {
        return Err(Problem::WrongChip);
    }
    let file = File::parse(bytes).map_err(damaged)?;
    if file.kind() != ObjectKind::Executable {
        return Err(Problem::NotLinked);
    }
    let mut image = Image::default();
    for segment in file
        .elf_header()
        .program_headers(LittleEndian, bytes)
        .map_err(damaged)?
    {
        let data = segment
            .data(LittleEndian, bytes)
            .map_err(|_| damaged("it is cut short"))?;
        let address = u64::from(segment.p_paddr(LittleEndian));
        // An upload through the bootloader leaves out `.eeprom` and the fuses, too.
        if segment.p_type(LittleEndian) == elf::PT_LOAD && address < RAM_SPACE && !data.is_empty() {
            place(&mut image.flash, address, data)?;
        }
    }
    image.variables_end = Some(variables_end(&file)?);
    image.functions = functions(&file);
    Ok(image)
}

fn variables_end(file: &File) -> Result<u16, Problem> {
    let end = (file.sections())
        .filter(|section| (RAM_SPACE..EEPROM_SPACE).contains(&section.address()))
        .map(|section| section.address() - RAM_SPACE + section.size())
        .fold(RAM_START.into(), u64::max);
    u16::try_from(end)
        .ok()
        .filter(|&end| end <= RAM_START + RAM_BYTES)
        .ok_or(Problem::WrongChip)
}

/// Assembly routines often have no size, so they are taken to last until the next symbol.
fn functions(file: &File) -> Vec<Function> {
    let code = file
        .sections()
        .filter(|section| section.kind() == SectionKind::Text);
    let code: Vec<_> = code.map(|section| section.index()).take(16).collect();
    let mut named: Vec<_> = (file.symbols())
        .filter(|symbol| {
            symbol
                .section_index()
                .is_some_and(|index| code.contains(&index))
        })
        .filter(|symbol| symbol.address() < FLASH_BYTES as u64)
        .filter(|symbol| symbol.size() > 0 || symbol.is_global())
        .map(|symbol| (symbol.address() as u32, symbol.size() as u32, symbol))
        .collect();
    named.sort_by_key(|(address, size, symbol)| {
        (*address, std::cmp::Reverse(*size), symbol.is_weak())
    });
    named.dedup_by_key(|(address, ..)| *address);

    let mut functions = Vec::new();
    let mut covered = 0;
    for (index, (address, size, symbol)) in named.iter().enumerate() {
        let next = named
            .get(index + 1)
            .map_or(FLASH_BYTES as u32, |(address, ..)| *address);
        let name = symbol
            .name()
            .ok()
            .filter(|name| (1..=MAX_NAME_BYTES).contains(&name.len()));
        let Some(name) = name.filter(|_| *address >= covered) else {
            continue;
        };
        let size = if *size == 0 { next - address } else { *size };
        covered = address.saturating_add(size);
        let name = format!("{:#}", rustc_demangle::demangle(name));
        functions.push(Function {
            name,
            address: *address,
            size,
        });
    }
    functions
}
