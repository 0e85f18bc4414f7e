//! Messages to and from the page. It sends one only when it has been asked for it.

use std::cell::Cell;
use std::future::poll_fn;
use std::task::Poll;

use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::json;

use crate::{Result, exports};

thread_local! {
    static MESSAGE: Cell<Option<Vec<u8>>> = const { Cell::new(None) };
}

pub fn deliver(message: Vec<u8>) {
    MESSAGE.set(Some(message));
}

pub async fn next_bytes() -> Vec<u8> {
    poll_fn(|_| MESSAGE.take().map_or(Poll::Pending, Poll::Ready)).await
}

pub async fn next<T: DeserializeOwned>() -> Result<T> {
    Ok(serde_json::from_slice(&next_bytes().await)?)
}

pub fn tell(message: &impl Serialize) {
    exports::send(&serde_json::to_string(message).expect("its keys are text"));
}

pub async fn ask<T: DeserializeOwned>(message: &impl Serialize) -> Result<T> {
    tell(message);
    next().await
}

/// The file that goes with the job.
pub async fn file() -> Vec<u8> {
    tell(&json!({ "type": "file" }));
    next_bytes().await
}

/// Says what it is doing, and what share of that is done if it knows.
pub fn doing(text: &str, share: Option<f64>) {
    tell(&json!({ "type": "doing", "text": text, "share": share }));
}

/// The same, for work that counts its steps.
pub fn progress(text: &'static str) -> impl Fn(u64, Option<u64>) + Sync {
    doing(text, Some(0.0));
    move |done, total| doing(text, total.map(|total| done as f64 / total as f64))
}
