//! The line protocol of `serve`: its messages and its server loop.
