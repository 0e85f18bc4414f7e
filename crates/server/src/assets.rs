//! The built app: a flat folder of files that refer to each other by relative addresses.

use std::borrow::Cow;

use data_encoding::BASE64;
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

/// The whole app as one page, which works from a disk.
pub fn one_file() -> String {
    let text = |asset: &Asset| String::from_utf8_lossy(&asset.bytes).into_owned();
    let is_code = |asset: &Asset| {
        [".html", ".js", ".css"]
            .iter()
            .any(|ending| asset.name.ends_with(ending))
    };
    let (code, data): (Vec<_>, Vec<_>) = all().partition(is_code);
    let named = |name: &str| {
        code.iter()
            .find(|asset| asset.name == name)
            .map(text)
            .unwrap_or_default()
    };
    let mut page = String::new();
    for line in named("index.html").lines() {
        let name = line
            .split("\"./")
            .nth(1)
            .and_then(|rest| rest.split('"').next());
        page += &match name {
            Some(name) if name.ends_with(".js") => {
                let script = named(name)
                    .replace("</script", "<\\/script")
                    .replace("<!--", "\\x3C!--");
                format!("<script type=\"module\">{script}</script>")
            }
            Some(name) if name.ends_with(".css") => format!("<style>{}</style>", named(name)),
            // Only a hosted app can be installed.
            _ if line.contains("webmanifest") || line.contains("apple-touch-icon") => continue,
            _ => line.into(),
        };
        page.push('\n');
    }
    for asset in data {
        let Some(file) = App::get(&asset.name) else {
            continue;
        };
        let address = format!(
            "data:{};base64,{}",
            file.metadata.mimetype(),
            BASE64.encode(&asset.bytes)
        );
        page = page
            .replace(&format!("./{}", asset.name), &address)
            .replace(&format!("\"{}\"", asset.name), &format!("\"{address}\""));
    }
    page
}
