//! Any bytes are refused, or give true tours that survive being written and read.

#![no_main]

use std::sync::LazyLock;

use tourstart::Instance;
use tourstart::unstable::formats::{parse_tours, write_tours};

static INSTANCES: LazyLock<[Instance; 5]> = LazyLock::new(|| {
    [&[1][..], &[1, 2], &[1, 2, 3, 4], &[2, 0, 1], &[10, 4, 7, 30]].map(|ids| {
        let rows: String = ids.iter().map(|id| format!("{id},{id},5\n")).collect();
        Instance::parse(format!("id,x,y\n{rows}")).unwrap()
    })
});

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    for instance in INSTANCES.iter() {
        let Ok(tours) = parse_tours(bytes, instance) else { continue };
        assert!(!tours.is_empty() && tours.iter().all(|tour| instance.length(tour, true).is_ok()));
        let mut written = Vec::new();
        write_tours(&mut written, instance, &tours, "").unwrap();
        assert_eq!(parse_tours(&written, instance).unwrap(), tours);
    }
});
