//! The routes: the app's files, and the WebSocket.

use std::io;
use std::sync::Arc;
use std::sync::mpsc::SyncSender;
use std::time::Duration;

use axum::Router;
use axum::extract::State;
use axum::extract::ws::WebSocketUpgrade;
use axum::extract::ws::rejection::WebSocketUpgradeRejection;
use axum::http::{HeaderMap, StatusCode, Uri, header};
use axum::response::{IntoResponse, Response};
use axum::routing::get;
use hyper::server::conn::http1;
use hyper_util::rt::{TokioIo, TokioTimer};
use hyper_util::service::TowerToHyperService;
use tokio::net::TcpListener;
use tokio::sync::Semaphore;
use tokio::time;

use crate::assets::App;
use crate::hub::Event;
use crate::{access, limits, socket};

/// The page's address holds the token, so it is never passed on as a referrer.
const HEADERS: [(&str, &str); 5] = [
    ("cache-control", "no-cache"),
    ("connection", "close"),
    ("referrer-policy", "no-referrer"),
    ("x-content-type-options", "nosniff"),
    (
        "content-security-policy",
        "default-src 'self'; script-src 'self' 'wasm-unsafe-eval'; worker-src 'self' blob:; base-uri 'none'; frame-ancestors 'none'",
    ),
];

/// What every connection shares.
pub struct Shared {
    pub token: access::Token,
    pub events: SyncSender<Event>,
}

/// Answers connections for as long as the process lives. `axum::serve` would set no limits.
pub async fn serve(listener: std::net::TcpListener, shared: Shared) -> io::Result<()> {
    let listener = TcpListener::from_std(listener)?;
    let routes = Router::new().route("/ws", get(upgrade)).fallback(get(file));
    let routes = TowerToHyperService::new(routes.with_state(Arc::new(shared)));
    let places = Arc::new(Semaphore::new(limits::CONNECTIONS));
    let mut http = http1::Builder::new();
    http.timer(TokioTimer::new())
        .header_read_timeout(limits::PATIENCE)
        .max_buf_size(limits::HEAD_BYTES);
    loop {
        let Ok((stream, _)) = listener.accept().await else {
            // Out of file descriptors, most likely: let some connections end.
            time::sleep(Duration::from_millis(50)).await;
            continue;
        };
        if let (Ok(place), Ok(())) = (places.clone().try_acquire_owned(), stream.set_nodelay(true))
        {
            let connection = http.serve_connection(TokioIo::new(stream), routes.clone());
            // Whatever goes wrong concerns this connection alone, which then closes.
            tokio::spawn(async move {
                let _ = time::timeout(limits::DOWNLOAD, connection.with_upgrades()).await;
                drop(place);
            });
        }
    }
}

/// Only the embedded files exist, so no path leads anywhere else.
async fn file(uri: Uri) -> Response {
    let name = match uri.path().strip_prefix('/').unwrap_or_default() {
        "" => "index.html",
        name => name,
    };
    match App::get(name) {
        Some(file) => {
            let media_type = [(header::CONTENT_TYPE, file.metadata.mimetype().to_owned())];
            (HEADERS, media_type, file.data).into_response()
        }
        None => refuse(StatusCode::NOT_FOUND, "There is no such file."),
    }
}

async fn upgrade(
    State(shared): State<Arc<Shared>>,
    uri: Uri,
    headers: HeaderMap,
    socket: Result<WebSocketUpgrade, WebSocketUpgradeRejection>,
) -> Response {
    let all = |name| {
        headers
            .get_all(name)
            .iter()
            .map(|value| value.to_str().unwrap_or_default())
    };
    let host = all(header::HOST).next().unwrap_or_default();
    // Only browsers send an Origin, and only they run strangers' code.
    if !all(header::ORIGIN).all(|origin| access::is_own_origin(origin, host)) {
        return refuse(
            StatusCode::FORBIDDEN,
            "Only the app that this server serves may connect.",
        );
    }
    if !shared.token.is_in(uri.query().unwrap_or_default()) {
        return refuse(
            StatusCode::FORBIDDEN,
            "Wrong token. Open the address that `teeter drive` printed.",
        );
    }
    let Ok(socket) = socket else {
        return refuse(
            StatusCode::UPGRADE_REQUIRED,
            "This address takes a WebSocket, version 13.",
        );
    };
    socket
        .read_buffer_size(4096)
        .max_message_size(limits::MESSAGE_BYTES)
        .max_frame_size(limits::MESSAGE_BYTES)
        .on_upgrade(move |socket| socket::serve(socket, shared.events.clone()))
}

fn refuse(status: StatusCode, reason: &'static str) -> Response {
    (status, HEADERS, reason).into_response()
}
