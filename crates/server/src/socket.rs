//! One WebSocket client, from the upgrade to the close.

use std::convert::Infallible;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::mpsc::SyncSender;
use std::time::Duration;

use axum::extract::ws::{CloseFrame, Message, WebSocket, close_code};
use tokio::sync::{Notify, mpsc};
use tokio::time::{self, Instant};

use crate::hub::Event;
use crate::limits::{self, TokenBucket};
use crate::messages::{Action, Notice};

const PING_EVERY: Duration = Duration::from_secs(2);
/// With unread bytes a close is a reset, which can overtake the last message. So it waits this long.
const LINGER: Duration = Duration::from_millis(300);

/// Tells clients apart. It is never used twice.
pub type ClientId = u64;

/// A close code, and the reason in words.
type Close = (u16, &'static str);
const GONE: Close = (close_code::AWAY, "");

/// The hub's end of a client. Dropping it turns the client away.
pub struct Outbox {
    queue: mpsc::Sender<Message>,
    overflow: Arc<Notify>,
}

impl Outbox {
    pub fn bytes(&self, bytes: &[u8]) {
        self.post(Message::binary(bytes.to_vec()));
    }

    pub fn tell(&self, notice: &Notice) {
        if let Ok(text) = serde_json::to_string(notice) {
            self.post(Message::text(text));
        }
    }

    /// Never waits: one slow client must not hold up the robot.
    fn post(&self, message: Message) {
        if self.queue.try_send(message).is_err() {
            self.overflow.notify_one();
        }
    }
}

/// Serves a client until it ends.
pub async fn serve(mut socket: WebSocket, events: SyncSender<Event>) {
    static NEXT_ID: AtomicU64 = AtomicU64::new(0);
    let id = NEXT_ID.fetch_add(1, Ordering::Relaxed);
    let (queue, outgoing) = mpsc::channel(limits::QUEUE);
    let overflow = Arc::new(Notify::new());
    let outbox = Outbox {
        queue,
        overflow: overflow.clone(),
    };
    let _ = events.send(Event::Joined(id, outbox));
    let (code, reason) = tokio::select! {
        Err(close) = relay(id, &mut socket, outgoing, &events) => close,
        () = overflow.notified() => GONE,
    };
    let _ = events.send(Event::Left(id));
    let reason = reason.into();
    let _ = send(
        &mut socket,
        Message::Close(Some(CloseFrame { code, reason })),
    )
    .await;
    time::sleep(LINGER).await;
}

async fn send(socket: &mut WebSocket, message: Message) -> Result<(), Close> {
    let sent = time::timeout(limits::PATIENCE, socket.send(message)).await;
    sent.ok().and_then(Result::ok).ok_or(GONE)
}

async fn relay(
    id: ClientId,
    socket: &mut WebSocket,
    mut outgoing: mpsc::Receiver<Message>,
    events: &SyncSender<Event>,
) -> Result<Infallible, Close> {
    let [mut messages, mut bytes] =
        [limits::MESSAGES_PER_S, limits::BYTES_PER_S].map(TokenBucket::new);
    let mut heard = Instant::now();
    let mut pings = time::interval_at(heard + PING_EVERY, PING_EVERY);
    loop {
        tokio::select! {
            message = outgoing.recv() => {
                let full = (close_code::AGAIN, "Too many clients are connected.");
                send(socket, message.ok_or(full)?).await?;
            }
            _ = pings.tick() => send(socket, Message::Ping(Vec::new().into())).await?,
            () = time::sleep_until(heard + limits::IDLE) => return Err(GONE),
            message = socket.recv() => {
                let message = message.ok_or(GONE)?.map_err(why_unreadable)?;
                heard = Instant::now();
                if !(messages.spend(1) && bytes.spend(message.clone().into_data().len())) {
                    return Err((close_code::POLICY, "Too much was sent too fast."));
                }
                let event = match message {
                    Message::Binary(bytes) => Event::Bytes(id, bytes.into()),
                    Message::Text(text) => Event::Action(id, Action::parse(&text)),
                    Message::Close(_) => return Err(GONE),
                    Message::Ping(_) | Message::Pong(_) => continue,
                };
                events.send(event).map_err(|_| GONE)?;
            }
        }
    }
}

fn why_unreadable(error: axum::Error) -> Close {
    match error.into_inner().downcast_ref() {
        Some(tungstenite::Error::Capacity(_)) => (close_code::SIZE, "The message is too long."),
        _ => (close_code::PROTOCOL, "This is not the WebSocket protocol."),
    }
}
