//! All that crosses to JavaScript. `web/src/engine/worker.ts` is the other side.

use std::cell::{Cell, RefCell};
use std::pin::Pin;
use std::task::{Context, Waker};

thread_local! {
    static INCOMING: Cell<Vec<u8>> = const { Cell::new(Vec::new()) };
    static MAIN: RefCell<Option<Pin<Box<dyn Future<Output = ()>>>>> = RefCell::new(Some(Box::pin(crate::main())));
}

#[link(wasm_import_module = "page")]
// SAFETY: the worker gives both with these signatures, and `post` only reads.
unsafe extern "C" {
    /// In milliseconds, since some fixed moment.
    pub safe fn now() -> f64;
    fn post(text: *const u8, len: usize);
}

pub fn send(text: &str) {
    // SAFETY: the text outlives the call.
    unsafe { post(text.as_ptr(), text.len()) }
}

/// Makes room for a message, for the worker to fill.
// SAFETY: nothing else has this name, or the next.
#[unsafe(no_mangle)]
extern "C" fn message_room(len: usize) -> *mut u8 {
    let mut room = vec![0; len];
    let start = room.as_mut_ptr();
    INCOMING.set(room);
    start
}

/// Hands that message over, and works until the next is needed.
#[unsafe(no_mangle)]
extern "C" fn deliver_message() {
    crate::page::deliver(INCOMING.take());
    let mut context = Context::from_waker(Waker::noop());
    MAIN.with_borrow_mut(|main| main.take_if(|main| main.as_mut().poll(&mut context).is_ready()));
}
