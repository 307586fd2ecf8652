//! Texts that stand in for files: an editor's unsaved buffers, and what has been defined at the prompt.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

static DRAFTS: Mutex<BTreeMap<PathBuf, String>> = Mutex::new(BTreeMap::new());

/// From now on the file reads as this text, or with none as it is on disk.
pub(crate) fn set_draft(path: &Path, text: Option<String>) {
    let mut drafts = DRAFTS.lock().unwrap_or_else(PoisonError::into_inner);
    match text {
        Some(text) => drafts.insert(path.into(), text),
        None => drafts.remove(path),
    };
}

pub(super) fn draft(path: &Path) -> Option<String> {
    DRAFTS.lock().unwrap_or_else(PoisonError::into_inner).get(path).cloned()
}
