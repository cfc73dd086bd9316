//! Any line is parsed or refused without a panic. Nothing is run, so no path that it names is opened.

#![no_main]

libfuzzer_sys::fuzz_target!(|line: &[u8]| {
    std::hint::black_box(tourstart::unstable::protocol::parse_request(line));
});
