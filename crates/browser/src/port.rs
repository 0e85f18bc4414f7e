//! The page's line to the robot, whatever carries it.

use std::io;
use std::time::Duration;

use async_trait::async_trait;
use serde_json::{Value, json};

use crate::{exports, page};

/// If the line breaks, the page ends the job. So nothing here fails.
pub struct Line;

async fn call(message: Value) -> Vec<u8> {
    page::tell(&message);
    page::next_bytes().await
}

#[async_trait(?Send)]
impl link::Port for Line {
    async fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        call(json!({ "type": "write", "bytes": bytes })).await;
        Ok(())
    }

    async fn read(&mut self, buffer: &mut [u8], timeout: Duration) -> io::Result<usize> {
        let timeout_ms = timeout.as_secs_f64() * 1e3;
        let bytes =
            call(json!({ "type": "read", "most": buffer.len(), "timeout_ms": timeout_ms })).await;
        buffer[..bytes.len()].copy_from_slice(&bytes);
        Ok(bytes.len())
    }

    fn now(&self) -> Duration {
        Duration::from_secs_f64(exports::now() / 1e3)
    }

    async fn set_baud(&mut self, baud: u32) -> io::Result<()> {
        call(json!({ "type": "baud", "baud": baud })).await;
        Ok(())
    }

    async fn reset(&mut self) -> io::Result<()> {
        call(json!({ "type": "reset" })).await;
        Ok(())
    }
}
