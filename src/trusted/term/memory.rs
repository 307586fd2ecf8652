//! What `ulimit -d` and `ulimit -v` leave to the process, where the system tells.

use std::sync::OnceLock;

/// For each cap, its line in `/proc/self/limits` and the line of `/proc/self/status` that counts towards it.
const CAPS: [(&str, &str); 2] = [("Max data size", "VmData:"), ("Max address space", "VmSize:")];

fn number_after(label: &str, text: &str) -> Option<usize> {
    text.split_once(label)?.1.split_whitespace().next()?.parse().ok()
}

fn caps() -> [Option<usize>; 2] {
    static BYTES: OnceLock<[Option<usize>; 2]> = OnceLock::new();
    *BYTES.get_or_init(|| {
        let limits = std::fs::read_to_string("/proc/self/limits").unwrap_or_default();
        CAPS.map(|(label, _)| number_after(label, &limits))
    })
}

/// The lower cap, in bytes. Stacks count in full, whether they are used or not.
pub(crate) fn cap() -> usize {
    caps().into_iter().flatten().min().unwrap_or(usize::MAX)
}

/// How much memory may be in use before work must stop. The rest is for stacks and for the allocator's slack.
pub(crate) fn ceiling() -> usize {
    cap() / 2
}

/// Whether so many more bytes can be mapped.
pub(crate) fn can_map(bytes: usize) -> bool {
    if cap() == usize::MAX {
        return true;
    }
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    CAPS.iter().zip(caps()).all(|((_, label), cap)| match (number_after(label, &status), cap) {
        (Some(kilobytes), Some(cap)) => kilobytes * 1024 + bytes < cap,
        _ => true,
    })
}
