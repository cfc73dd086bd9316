//! Warnings on standard error.

use std::io::{self, Write};

use tourstart::unstable::formats::harmless;

/// Prints each warning on a line of standard error.
pub fn warn(warnings: &[String]) {
    for warning in warnings {
        let _ = writeln!(io::stderr(), "warning: {}", harmless(warning));
    }
}
