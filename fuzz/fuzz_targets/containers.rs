//! Any bytes after the start of a JSON, XML or NumPy file, or of a dataset, are refused or give sound instances, whose
//! routes can be written.

#![no_main]

use tourstart::unstable::formats::{Instances, Reading, Route};

const STARTS: [&[u8]; 10] = [
    b"",
    b"{\"durations\":[[0,",
    b"[{\"x\":",
    b"{\"type\":\"FeatureCollection\",\"features\":[{\"geometry\":{\"type\":",
    b"<gpx><wpt lat='1' lon='2'>",
    b"<kml><Placemark><Point><coordinates>",
    b"<travellingSalesmanProblemInstance><vertex><edge cost='1'>",
    b"\x93NUMPY\x01\0\x36\0{'fortran_order':True,'descr':'|u1','shape':(",
    b"0 0 1 1 output ",
    b"from,to,cost\n",
];

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some((&choice, rest)) = bytes.split_first() else { return };
    let file = [STARTS[usize::from(choice) % STARTS.len()], rest].concat();
    let reading = Reading { keeps_rows: true, no_edge: (choice > 200).then_some(0.0), metric: None };
    for member in Instances::new(file.as_slice(), reading).into_iter().flatten().flatten().take(10) {
        let (instance, tours) = (&member.instance, &[Vec::from_iter(0..member.instance.cities())]);
        assert!(!instance.length(member.tour.as_ref().unwrap_or(&tours[0]), true).unwrap().is_nan());
        Route { instance, tours, closed: true, member: None }.write(&mut std::io::sink()).unwrap();
    }
});
