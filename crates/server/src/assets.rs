//! The built app: a flat folder of files that refer to each other by relative addresses.

use std::borrow::Cow;

use rust_embed::Embed;

#[derive(Embed)]
#[folder = "$OUT_DIR/web/dist"]
pub(crate) struct App;

/// One of the app's files.
#[derive(Clone, Debug)]
pub struct Asset {
    pub name: Cow<'static, str>,
    pub bytes: Cow<'static, [u8]>,
}

/// Every file of the app.
pub fn all() -> impl Iterator<Item = Asset> {
    App::iter().filter_map(|name| {
        let bytes = App::get(&name)?.data;
        Some(Asset { name, bytes })
    })
}
