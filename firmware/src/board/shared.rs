//! State that the main loop shares with interrupt handlers.

use core::arch::asm;
use core::cell::UnsafeCell;

use super::registers::SREG;

/// A value that is read and written whole, in program order. One byte needs nothing more. A wider
/// value needs interrupts off, or a byte beside it that says whose turn it is.
#[repr(transparent)]
pub struct Shared<T>(UnsafeCell<T>);

// SAFETY: there is one core, no reference to the value is handed out, and each user keeps to the
// rule above, so no access is torn.
unsafe impl<T> Sync for Shared<T> {}

impl<T: Copy> Shared<T> {
    pub const fn new(value: T) -> Self {
        Self(UnsafeCell::new(value))
    }

    #[inline(always)]
    pub fn get(&self) -> T {
        // SAFETY: the cell holds a `T`; see `Sync`.
        unsafe { self.0.get().read_volatile() }
    }

    #[inline(always)]
    pub fn set(&self, value: T) {
        // SAFETY: the cell holds a `T`; see `Sync`.
        unsafe { self.0.get().write_volatile(value) }
    }
}

/// A larger value, which one side has to itself for a while, and copies as plain memory.
#[repr(transparent)]
pub struct Buffer<T>(UnsafeCell<T>);

// SAFETY: there is one core, and `borrow` is unsafe.
unsafe impl<T> Sync for Buffer<T> {}

impl<T> Buffer<T> {
    pub const fn new(value: T) -> Self {
        Self(UnsafeCell::new(value))
    }

    /// # Safety
    ///
    /// Nothing else may use it while the result lives.
    #[inline(always)]
    #[expect(clippy::mut_from_ref)]
    pub unsafe fn borrow(&self) -> &mut T {
        // SAFETY: the caller's promise.
        unsafe { &mut *self.0.get() }
    }

    pub const fn as_ptr(&self) -> *mut T {
        self.0.get()
    }
}

/// Keeps the compiler from moving a use of a [`Buffer`] past this point.
#[inline(always)]
pub fn barrier() {
    // SAFETY: this does nothing.
    unsafe { asm!("", options(nostack, preserves_flags)) }
}

#[inline(always)]
pub fn disable_interrupts() {
    // SAFETY: this only clears the I flag.
    unsafe { asm!("cli") }
}

/// Runs `work`, which must be short, with interrupts off.
#[inline(always)]
pub fn uninterrupted<R>(work: impl FnOnce() -> R) -> R {
    let status = SREG.read();
    disable_interrupts();
    let result = work();
    // SAFETY: this puts the I flag back as it was; `asm!` assumes that the others change.
    unsafe { asm!("out {sreg}, {}", in(reg) status, sreg = const SREG.io()) }
    result
}

/// Spins for at least three cycles a `count`.
#[inline(always)]
pub fn spin(count: u8) {
    // SAFETY: this only counts a register down.
    unsafe { asm!("1: dec {0}", "brne 1b", inout(reg) count => _) }
}
