//! Hands a file to the browser to save.

use std::time::Duration;

use js_sys::Array;
use leptos::prelude::{document, set_timeout};
use wasm_bindgen::prelude::*;
use web_sys::{Blob, BlobPropertyBag, HtmlAnchorElement, Url};

pub(super) fn bytes(name: &str, media_type: &str, bytes: &JsValue) {
    let options = BlobPropertyBag::new();
    options.set_type(media_type);
    blob(name, &Blob::new_with_u8_array_sequence_and_options(&Array::of1(bytes), &options).unwrap_throw());
}

pub(super) fn blob(name: &str, blob: &Blob) {
    let address = Url::create_object_url_with_blob(blob).unwrap_throw();
    let anchor: HtmlAnchorElement = document().create_element("a").unwrap_throw().unchecked_into();
    anchor.set_href(&address);
    anchor.set_download(name);
    anchor.click();
    // Some browsers fetch the blob only after the user has chosen where to save it.
    set_timeout(move || Url::revoke_object_url(&address).unwrap_throw(), Duration::from_secs(120));
}
