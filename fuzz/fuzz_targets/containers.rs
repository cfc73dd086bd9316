//! Any bytes after the start of a JSON, XML or NumPy file, of a table or of a dataset, are refused or give sound
//! instances, whose routes can be written.

#![no_main]

use tourstart::unstable::formats::{Instances, Reading, Route, RuleColumns, Trip};

const STARTS: [&[u8]; 17] = [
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
    b"source,target,cost,reverse_cost\n",
    b"name,lat,lon,a,b,c\nA,1,2,08:00,2030-01-01T",
    b"{\"vehicles\":[{\"start_index\":0}],\"matrix\":[[0,1],[2,0]],\"jobs\":[{\"location_index\":1,",
    b"{\"directed\":true,\"nodes\":[1],\"edges\":[[1,",
    b"{\"stops\":[{\"x\":1,\"y\":2}],\"depot\":",
    b"{\"numOrigins\":2,\"times\":[0,1,2,0],\"errorCodes\":",
    b"{\"spatialReference\":{},\"features\":[{\"attributes\":{},\"geometry\":",
];

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some((&choice, rest)) = bytes.split_first() else { return };
    let file = [STARTS[usize::from(choice) % STARTS.len()], rest].concat();
    let column = |wanted: u8| (choice / 17 == wanted).then(|| "c".to_owned());
    let rules = RuleColumns {
        windows: if choice / 17 == 1 { vec!["a".to_owned(), "b".to_owned()] } else { Vec::from_iter(column(2)) },
        service: column(3),
        prize: column(4),
        group: column(5),
        after: column(6),
        speed: "9km/h".parse().ok().filter(|_| (1..=3).contains(&(choice / 17))),
        max_length: None,
    };
    let reading = Reading { keeps_rows: true, no_edge: (choice > 200).then_some(0.0), rules, ..Reading::default() };
    for member in Instances::new(file.as_slice(), reading).into_iter().flatten().flatten().take(10) {
        let (instance, stops) = (&member.instance, &Vec::from_iter(0..member.instance.cities()));
        assert!(!instance.length(member.tour.as_ref().unwrap_or(stops), true).unwrap().is_nan());
        let times = instance.rules().times(instance, stops);
        let trips = &[Trip { stops, walk: None, times: times.as_deref() }];
        let route = Route { instance, trips, closed: true, member: None };
        for write in [Route::write, Route::write_gpx, Route::write_geojson] {
            write(&route, &mut std::io::sink()).unwrap();
        }
    }
});
